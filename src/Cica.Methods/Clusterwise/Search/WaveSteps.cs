using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>Solves some clusters of a wave from cold starts, keeps them on this silo, and gives what each captures.</summary>
internal sealed record SolveStep(Problem Problem, ClusterQuery[] Clusters) : Step<double[]>
{
    internal override double[] Run(StudyData study)
    {
        var route = SubspaceRoute.Of(study, Problem);
        return Compute.Map(Clusters.Length, k => route.RecallOrSolve(Clusters[k]).Captured(Clusters[k].Components));
    }
}

/// <summary>Solves some clusters of a wave, and scores every subject against them, on a silo that has the whole route.</summary>
internal sealed record ScoreStep(Problem Problem, ClusterQuery[] Clusters) : Step<ClusterScore[]>
{
    internal override ClusterScore[] Run(StudyData study)
    {
        var route = SubspaceRoute.Of(study, Problem);
        var subspaces = Compute.Map(Clusters.Length, k => route.RecallOrSolve(Clusters[k]));
        var table = route.Worth(new Slice(0, study.Shape.Subjects), subspaces);
        return ClusterScore.From(subspaces.Select(subspace => subspace.Captured(subspace.Components)), table);
    }
}

/// <summary>The same for a round of ALS: gives <see cref="IClusterSolver.CapturedAsync"/> for these clusters.</summary>
internal sealed record CapturedStep(Problem Problem, ClusterQuery[] Clusters) : Step<Matrix>
{
    internal override Matrix Run(StudyData study)
    {
        var route = SubspaceRoute.Of(study, Problem);
        ClusterQuery[] solves = [.. Problem.Solves(Clusters)];
        var subspaces = Compute.Map(solves.Length, k => route.RecallOrSolve(solves[k]));
        return route.Captured(new Slice(0, study.Shape.Subjects), new Wave(Clusters, subspaces));
    }
}
