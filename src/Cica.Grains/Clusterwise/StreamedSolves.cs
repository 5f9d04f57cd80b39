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
            using var solver = await workspace.ComputeAsync(() => route.Begin(query, parent, purpose));
            bool final = purpose == Purpose.Report;
            if (purpose == Purpose.Confirm && parent is not null && !solver.IsDirect)
            {
                var changed = await MultiplyAsync(query.Members.Apart(parent.Members), solver, final);
                await workspace.ComputeAsync(() =>
                    StreamingRoute.AdvanceFrom(parent, query.Members, solver, changed[0])
                );
            }

            while (!solver.IsDone)
            {
                var parts = await MultiplyAsync(query.Members, solver, final);
                await workspace.ComputeAsync(() => StreamingRoute.Advance(solver, parts));
            }

            return Subspace.Of(query, solver.Result, solver.Shortfall);
        }
        finally
        {
            _places.Reader.TryRead(out _);
        }
    }

    /// <summary>Each silo's part of the subjects' product with the solver's block.</summary>
    private Task<Matrix[]> MultiplyAsync(MemberSet subjects, LeadingEigenSolver solver, bool final)
    {
        var study = workspace.Data.Shape;
        var owners = Fleet.Place(study, fleet.Silos);
        var block = solver.Block.ToMatrix();
        return Task.WhenAll(
            subjects
                .Subjects.GroupBy(subject => owners[study.SliceOf(subject)])
                .Select(holding => MultiplyAsync(holding.Key, new PartialProduct(new([.. holding]), block, final)))
        );
    }

    private async Task<Matrix> MultiplyAsync(SiloAddress silo, PartialProduct product)
    {
        var holding = fleet.Grains.GetGrain<IHoldingGrain>(
            $"{workspace.Job}/{route.Problem.SubjectRank}/{silo.ToParsableString()}"
        );
        return workspace.Open(await holding.MultiplyAsync(workspace.Wrap(new ProductRequest(route.Problem, product))));
    }
}
