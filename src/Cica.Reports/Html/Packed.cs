using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Cica.Reports;

/// <summary>Arrays as base64 in the page's data, which is several times smaller and quicker than their digits.</summary>
internal static class Packed
{
    public static JsonObject Numbers(IEnumerable<double> values) =>
        Of<float>("f32", [.. values.Select(value => (float)value)]);

    public static JsonObject Rows(Matrix values)
    {
        var packed = Numbers(values.Values);
        packed["columns"] = values.Columns;
        return packed;
    }

    /// <param name="type">f32, i32, i8 or u8.</param>
    /// <param name="values">The values.</param>
    public static JsonObject Of<T>(string type, T[] values)
        where T : unmanaged =>
        new() { ["packed"] = type, ["base64"] = Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan())) };
}
