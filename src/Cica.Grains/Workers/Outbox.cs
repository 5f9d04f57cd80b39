using System.Collections.Concurrent;
using Cica.Contracts;

namespace Cica.Grains;

/// <summary>The large envelopes that this silo has sent, until their receivers have collected them.</summary>
internal sealed class Outbox(ILocalSiloDetails silo, Telemetry telemetry)
{
    private readonly ConcurrentDictionary<Guid, (string Run, byte[] Bytes)> _held = new();

    /// <summary>What travels for an envelope: its bytes if they are few, and else a ticket with which to collect them.</summary>
    public EnvelopeBody Send(string run, byte[] bytes)
    {
        telemetry.Messages.Add(1);
        telemetry.Bytes.Add(bytes.Length);
        if (bytes.Length <= IStoreGrain.ChunkBytes)
        {
            return new EnvelopeBody(bytes, null);
        }

        var ticket = new EnvelopeTicket(silo.SiloAddress, Guid.NewGuid(), bytes.Length);
        _held[ticket.Number] = (run, bytes);
        return new EnvelopeBody(null, ticket);
    }

    /// <summary>Gives a chunk of an envelope, and lets go of the envelope with its last.</summary>
    /// <exception cref="TimeoutException">The envelope is gone, so its call must be made again.</exception>
    public byte[] Take(Guid number, int offset)
    {
        if (!_held.TryGetValue(number, out var envelope))
        {
            throw new TimeoutException("A large message was dropped before it had been collected.");
        }

        int count = Math.Min(IStoreGrain.ChunkBytes, envelope.Bytes.Length - offset);
        if (offset + count == envelope.Bytes.Length)
        {
            _held.TryRemove(number, out _);
        }

        return envelope.Bytes.AsSpan(offset, count).ToArray();
    }

    /// <summary>Drops what nobody came for.</summary>
    public void Drop(string run)
    {
        foreach (var (number, envelope) in _held)
        {
            if (envelope.Run == run)
            {
                _held.TryRemove(number, out _);
            }
        }
    }
}
