using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Cica.Grains;

/// <summary>
/// Places a grain on the silo whose address ends its key, or nowhere. A placement hint would not do: Orleans ignores
/// one for a silo that has only just joined, and the grain would then stand for the wrong silo as long as it lives.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OnNamedSiloAttribute() : PlacementAttribute(new NamedSiloPlacement());

[GenerateSerializer, Immutable, Alias("cica.named-silo")]
internal sealed class NamedSiloPlacement : PlacementStrategy;

internal sealed class NamedSiloDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    )
    {
        var silo = SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString()!.Split('/')[^1]);
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo)
            : throw new SiloUnavailableException($"The silo at {silo.Endpoint} takes no work just now.");
    }
}
