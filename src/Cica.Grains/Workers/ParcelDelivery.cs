namespace Cica.Grains;

/// <summary>Collects the large parcels of a call before its grain sees the arguments, or its caller the result.</summary>
/// <param name="fleet">Gives the fleet, which cannot be made before the call filters are.</param>
internal sealed class ParcelDelivery(Func<Fleet> fleet) : IIncomingGrainCallFilter, IOutgoingGrainCallFilter
{
    public async Task Invoke(IIncomingGrainCallContext context)
    {
        for (int index = 0; index < context.Request.GetArgumentCount(); index++)
        {
            await CollectAsync(context.Request.GetArgument(index));
        }

        await context.Invoke();
    }

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        await context.Invoke();
        await CollectAsync(context.Result);
    }

    private async Task CollectAsync(object? value)
    {
        if (value is not IParcel { Received.Ticket: { } ticket } parcel)
        {
            return;
        }

        var sender = fleet().Worker(ticket.Silo);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(ticket.Length);
        int offset = 0;
        while (offset < bytes.Length)
        {
            byte[] chunk = await sender.TakeParcelAsync(ticket.Number, offset);
            chunk.CopyTo(bytes, offset);
            offset += chunk.Length;
        }

        parcel.Received = new ParcelBody(bytes, null);
    }
}
