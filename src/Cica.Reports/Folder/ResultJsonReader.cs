using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>
/// Reads records from a result.json, as <see cref="RecordJson"/> wrote them. A field that the record requires must be
/// there. Other fields may be absent, as in the folders of earlier versions, and unknown ones are ignored.
/// </summary>
/// <param name="file">The file's path, for messages.</param>
internal sealed class ResultJsonReader(string file)
{
    public T Read<T>(JsonObject json) => (T)ReadRecord(typeof(T), json, "");

    /// <summary>Reads one field that must be there.</summary>
    public T Read<T>(JsonObject json, string name) =>
        json.TryGetPropertyValue(name, out var node) ? (T)ReadValue(typeof(T), node, name) : throw Missing(name);

    private static bool IsRequired(RecordShape.Field field) =>
        field.Position >= 0 || field.Property.IsDefined(typeof(RequiredMemberAttribute), inherit: false);

    private static Type? ItemTypeOf(Type type)
    {
        bool isList = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>);
        return isList ? type.GenericTypeArguments[0] : type.GetElementType();
    }

    /// <summary>Null if the value is of another kind.</summary>
    private static object? ReadScalar(Type type, JsonValue value)
    {
        if (type.IsEnum)
        {
            string word = value.ToString();
            string? name = Array.Find(Enum.GetNames(type), name => RecordShape.SnakeCase(name) == word);
            return name is null ? null : Enum.Parse(type, name);
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean when value.TryGetValue(out bool flag) => flag,
            TypeCode.Int32 when value.TryGetValue(out int number) => number,
            TypeCode.Int64 when value.TryGetValue(out long number) => number,
            TypeCode.Double when value.TryGetValue(out double number) => number,
            TypeCode.String when value.TryGetValue(out string? text) => text,
            _ => null,
        };
    }

    private object ReadValue(Type type, JsonNode? node, string path)
    {
        object? value = node switch
        {
            // JSON has no word for a number that is not finite.
            null when type == typeof(double) => double.NaN,
            _ when type == typeof(JsonNode) => node,
            JsonValue scalar => ReadScalar(type, scalar),
            JsonArray items when ItemTypeOf(type) is { } itemType => ReadList(itemType, items, path),
            JsonObject fields when type.IsClass && !type.IsArray && type != typeof(string) => ReadRecord(
                type,
                fields,
                $"{path}."
            ),
            _ => null,
        };
        return value ?? throw Damaged($"its field '{path}' holds the wrong kind of value");
    }

    private Array ReadList(Type itemType, JsonArray items, string path)
    {
        var list = Array.CreateInstance(itemType, items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            list.SetValue(ReadValue(itemType, items[i], $"{path}[{i}]"), i);
        }

        return list;
    }

    private object ReadRecord(Type type, JsonObject json, string prefix)
    {
        var shape = RecordShape.Of(type);
        var values = new Dictionary<RecordShape.Field, object?>();
        foreach (var field in shape.Fields)
        {
            if (json.TryGetPropertyValue(field.Name, out var node))
            {
                values[field] = ReadField(field, node, prefix + field.Name);
            }
            else if (IsRequired(field))
            {
                throw Missing(prefix + field.Name);
            }
        }

        return shape.Create(values);
    }

    private object? ReadField(RecordShape.Field field, JsonNode? node, string path)
    {
        if (node is null && field.AllowsNull)
        {
            return null;
        }

        var type = field.Property.PropertyType;
        return ReadValue(Nullable.GetUnderlyingType(type) ?? type, node, path);
    }

    private InputException Missing(string path) => Damaged($"it lacks the field '{path}'");

    private InputException Damaged(string cause) =>
        new($"{file}: this file is damaged; {cause}. Restore it from a copy, or run the analysis again.");
}
