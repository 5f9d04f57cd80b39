using System.Threading.Channels;
using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Grains;

/// <summary>Solves clusters on the streaming route, where each product is summed over the silos that hold the members.</summary>
internal sealed class StreamedSolves(Workspace workspace, StreamingRoute route, Fleet fleet)
{
    /// <summary>A place for each solver whose blocks the planner has counted.</summary>
    private readonly Channel<bool> _places = Channel.CreateBounded<bool>(route.Problem.WaveClusters);

    public async Task<Subspace> SolveAsync(ClusterQuery query, Subspace? parent, Purpose purpose)
    {
        await _places.Writer.WriteAsync(true, workspace.Ended);
        try
        {
            var study = workspace.Data.Shape;
            var owners = Fleet.Place(study, fleet.Silos);
            var holdings = query.Members.Subjects.GroupBy(subject => owners[study.SliceOf(subject)]).ToArray();
            using var solver = await workspace.ComputeAsync(() => route.Begin(query, parent, purpose));
            bool final = purpose == Purpose.Report;
            while (!solver.IsDone)
            {
                var block = solver.Block.ToMatrix();
                var parts = await Task.WhenAll(
                    holdings.Select(holding =>
                        MultiplyAsync(holding.Key, new PartialProduct(new([.. holding]), block, final))
                    )
                );
                await workspace.ComputeAsync(() => StreamingRoute.Advance(solver, parts));
            }

            var pairs = solver.Result;
            return new Subspace(query.Members, query.Components, pairs.Values, pairs.Vectors);
        }
        finally
        {
            _places.Reader.TryRead(out _);
        }
    }

    private async Task<Matrix> MultiplyAsync(SiloAddress silo, PartialProduct product)
    {
        var holding = fleet.Grains.GetGrain<IHoldingGrain>(
            $"{workspace.Job}/{route.Problem.SubjectRank}/{silo.ToParsableString()}"
        );
        return workspace.Open(await holding.MultiplyAsync(workspace.Wrap(new ProductRequest(route.Problem, product))));
    }
}
