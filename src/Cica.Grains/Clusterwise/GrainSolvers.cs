using Cica.Methods.Clusterwise;

namespace Cica.Grains;

/// <summary>Gives one run of a job its <see cref="GrainSolver"/> for each problem.</summary>
internal sealed class GrainSolvers(Workspace workspace, Dispatcher dispatcher) : IClusterSolvers
{
    public IClusterSolver For(Problem problem) => new GrainSolver(workspace, dispatcher, problem);
}
