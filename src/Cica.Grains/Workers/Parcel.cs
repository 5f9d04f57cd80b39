using Cica.Contracts;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>A parcel of any content, as <see cref="ParcelDelivery"/> sees it.</summary>
internal interface IParcel
{
    /// <summary>What came from another silo; null within a process.</summary>
    ParcelBody? Received { get; set; }
}

/// <summary>
/// Carries a value of the Orleans-free assemblies, as an argument or the result of a grain call. Within a process it goes
/// by reference. Between silos it goes as MessagePack, and if that is large, the receiver collects it in chunks from the
/// sender's <see cref="Outbox"/>, so that no message nears Orleans' size limit or holds up a probe.
/// </summary>
[GenerateSerializer, Immutable, Alias("cica.parcel`1")]
internal sealed class Parcel<T> : IParcel
{
    [NonSerialized]
    private readonly T _value;

    [NonSerialized]
    private readonly Type _declared;

    [NonSerialized]
    private readonly Outbox _outbox;

    [NonSerialized]
    private readonly string _run;

    [NonSerialized]
    private byte[]? _packed;

    [NonSerialized]
    private ParcelBody? _received;

    /// <param name="value">The content.</param>
    /// <param name="declared">The type to pack it as, where <typeparamref name="T"/> says too little.</param>
    /// <param name="outbox">This silo's.</param>
    /// <param name="run">The run at whose end the outbox drops it.</param>
    public Parcel(T value, Type? declared, Outbox outbox, string run)
    {
        _value = value;
        _declared = declared ?? typeof(T);
        _outbox = outbox;
        _run = run;
    }

    ParcelBody? IParcel.Received
    {
        get => _received;
        set => _received = value;
    }

    /// <summary>
    /// Orleans sets this where the parcel arrives, and reads it only when the parcel leaves the process. It does so on the
    /// loop that sends all messages to that silo, so nothing here may wait for a disk.
    /// </summary>
    [Id(0)]
    internal ParcelBody Body
    {
        get => _received ?? Pack();
        set => _received = value;
    }

    public T Open(Type? declared = null) =>
        _received is null ? _value : (T)Packing.FromBytes(_received.Bytes, declared ?? typeof(T))!;

    private ParcelBody Pack()
    {
        _packed ??= Packing.ToBytes(_value, _declared);
        Telemetry.Messages.Add(1);
        Telemetry.Bytes.Add(_packed.Length);
        return _packed.Length <= IStoreGrain.ChunkBytes ? new(_packed, null) : new(null, _outbox.Hold(_run, _packed));
    }
}

/// <summary>The bytes of a parcel, or the ticket with which to collect them.</summary>
[GenerateSerializer, Immutable, Alias("cica.parcel-body")]
internal sealed record ParcelBody([property: Id(0)] byte[]? Bytes, [property: Id(2)] ParcelTicket? Ticket);

/// <summary>Where the bytes of a large parcel wait, and how many they are.</summary>
[GenerateSerializer, Immutable, Alias("cica.parcel-ticket")]
internal sealed record ParcelTicket(
    [property: Id(0)] SiloAddress Silo,
    [property: Id(1)] Guid Number,
    [property: Id(2)] int Length
);
