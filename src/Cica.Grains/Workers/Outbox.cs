using System.Collections.Concurrent;
using Cica.Contracts;

namespace Cica.Grains;

/// <summary>The large parcels that this silo has sent, until their receivers have collected them.</summary>
internal sealed class Outbox(ILocalSiloDetails silo)
{
    private readonly ConcurrentDictionary<Guid, (string Run, byte[] Bytes)> _held = new();

    public ParcelTicket Hold(string run, byte[] bytes)
    {
        var ticket = new ParcelTicket(silo.SiloAddress, Guid.NewGuid(), bytes.Length);
        _held[ticket.Number] = (run, bytes);
        return ticket;
    }

    /// <summary>Gives a chunk of a parcel, and lets go of the parcel with its last.</summary>
    /// <exception cref="TimeoutException">The parcel is gone, so its call must be made again.</exception>
    public byte[] Take(Guid number, int offset)
    {
        if (!_held.TryGetValue(number, out var parcel))
        {
            throw new TimeoutException("A large message was dropped before it had been collected.");
        }

        int count = Math.Min(IStoreGrain.ChunkBytes, parcel.Bytes.Length - offset);
        if (offset + count == parcel.Bytes.Length)
        {
            _held.TryRemove(number, out _);
        }

        return parcel.Bytes.AsSpan(offset, count).ToArray();
    }

    /// <summary>Drops what nobody came for.</summary>
    public void Drop(string run)
    {
        foreach (var (number, parcel) in _held)
        {
            if (parcel.Run == run)
            {
                _held.TryRemove(number, out _);
            }
        }
    }
}
