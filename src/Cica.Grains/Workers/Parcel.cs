using Cica.Contracts;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// Carries a value of the Orleans-free assemblies in a grain call. Within a process it goes by reference. Between
/// silos it goes as MessagePack, and if that is large, through the job's scratch folder, so that no message nears
/// Orleans' size limit.
/// </summary>
[GenerateSerializer, Immutable, Alias("cica.parcel`1")]
internal sealed class Parcel<T>
{
    [NonSerialized]
    private readonly T _value;

    [NonSerialized]
    private readonly Type _declared;

    [NonSerialized]
    private readonly string? _scratch;

    [NonSerialized]
    private ParcelBody? _received;

    /// <param name="value">The content.</param>
    /// <param name="scratch">The job's scratch folder.</param>
    /// <param name="declared">The type to pack it as, where <typeparamref name="T"/> says too little.</param>
    public Parcel(T value, string? scratch, Type? declared = null) =>
        (_value, _scratch, _declared) = (value, scratch, declared ?? typeof(T));

    /// <summary>Orleans reads this only when the parcel leaves the process, and sets it where it arrives.</summary>
    [Id(0)]
    internal ParcelBody Body
    {
        get => _received ?? ParcelBody.Pack(_value, _declared, _scratch);
        set => _received = value;
    }

    /// <summary>The content. A parcel from another silo can be opened once.</summary>
    public T Open(string? scratch, Type? declared = null) =>
        _received is null ? _value : (T)_received.Unpack(declared ?? typeof(T), scratch)!;
}

/// <summary>The bytes of a parcel, or the name of the scratch file that has them.</summary>
[GenerateSerializer, Immutable, Alias("cica.parcel-body")]
internal sealed record ParcelBody([property: Id(0)] byte[]? Bytes, [property: Id(1)] Guid Spilled)
{
    public static ParcelBody Pack(object? value, Type declared, string? scratch)
    {
        byte[] bytes = Packing.ToBytes(value, declared);
        Telemetry.Messages.Add(1);
        Telemetry.Bytes.Add(bytes.Length);
        if (scratch is null || bytes.Length <= IStoreGrain.ChunkBytes)
        {
            return new ParcelBody(bytes, Guid.Empty);
        }

        var body = new ParcelBody(null, Guid.NewGuid());
        File.WriteAllBytes(body.PathIn(scratch), bytes);
        return body;
    }

    public object? Unpack(Type declared, string? scratch)
    {
        if (Bytes is not null)
        {
            return Packing.FromBytes(Bytes, declared);
        }

        using var file = new FileStream(
            PathIn(scratch!),
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read,
            0,
            FileOptions.DeleteOnClose
        );
        return Packing.Read(file, declared);
    }

    private string PathIn(string scratch) => Path.Combine(scratch, $"parcel-{Spilled:N}");
}
