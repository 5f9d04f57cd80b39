namespace Cica.Grains;

/// <summary>Collects the large envelopes of a call before its grain sees the arguments, or its caller the result.</summary>
/// <param name="fleet">Gives the fleet, which cannot be made before the call filters are.</param>
internal sealed class EnvelopeDelivery(Func<Fleet> fleet) : IIncomingGrainCallFilter, IOutgoingGrainCallFilter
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
        if (value is not IEnvelope { Received.Ticket: { } ticket } envelope)
        {
            return;
        }

        var sender = fleet().Worker(ticket.Silo);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(ticket.Length);
        int offset = 0;
        while (offset < bytes.Length)
        {
            byte[] chunk = await sender.TakeEnvelopeAsync(ticket.Number, offset);
            chunk.CopyTo(bytes, offset);
            offset += chunk.Length;
        }

        envelope.Received = new EnvelopeBody(bytes, null);
    }
}
