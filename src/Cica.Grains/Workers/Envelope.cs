using Cica.Methods;

namespace Cica.Grains;

/// <summary>An envelope of any content, as <see cref="EnvelopeDelivery"/> sees it.</summary>
internal interface IEnvelope
{
    /// <summary>What came from another silo; null within a process.</summary>
    EnvelopeBody? Received { get; set; }
}

/// <summary>
/// Carries a value of the Orleans-free assemblies, as an argument or the result of a grain call. Within a process it goes
/// by reference. Between silos it goes as MessagePack, and if that is large, the receiver collects it in chunks from the
/// sender's <see cref="Outbox"/>, so that no message nears Orleans' size limit or holds up a probe.
/// </summary>
[GenerateSerializer, Immutable, Alias("cica.parcel`1")]
internal sealed class Envelope<T> : IEnvelope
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
    private EnvelopeBody? _received;

    /// <param name="value">The content.</param>
    /// <param name="declared">The type to pack it as, where <typeparamref name="T"/> says too little.</param>
    /// <param name="outbox">This silo's.</param>
    /// <param name="run">The run at whose end the outbox drops it.</param>
    public Envelope(T value, Type? declared, Outbox outbox, string run)
    {
        _value = value;
        _declared = declared ?? typeof(T);
        _outbox = outbox;
        _run = run;
    }

    EnvelopeBody? IEnvelope.Received
    {
        get => _received;
        set => _received = value;
    }

    /// <summary>
    /// Orleans sets this where the envelope arrives, and reads it only when the envelope leaves the process. It does so on the
    /// loop that sends all messages to that silo, so nothing here may wait for a disk.
    /// </summary>
    [Id(0)]
    internal EnvelopeBody Body
    {
        get => _received ?? Pack();
        set => _received = value;
    }

    public T Open(Type? declared = null) =>
        _received is null ? _value : (T)Packing.FromBytes(_received.Bytes, declared ?? typeof(T))!;

    private EnvelopeBody Pack()
    {
        _packed ??= Packing.ToBytes(_value, _declared);
        return _outbox.Send(_run, _packed);
    }
}

/// <summary>The bytes of an envelope, or the ticket with which to collect them.</summary>
[GenerateSerializer, Immutable, Alias("cica.parcel-body")]
internal sealed record EnvelopeBody([property: Id(0)] byte[]? Bytes, [property: Id(2)] EnvelopeTicket? Ticket);

/// <summary>Where the bytes of a large envelope wait, and how many they are.</summary>
[GenerateSerializer, Immutable, Alias("cica.parcel-ticket")]
internal sealed record EnvelopeTicket(
    [property: Id(0)] SiloAddress Silo,
    [property: Id(1)] Guid Number,
    [property: Id(2)] int Length
);
