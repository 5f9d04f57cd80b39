using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>What <see cref="StreamingRoute"/> costs.</summary>
internal sealed class StreamingCost(StudyShape shape, ClusterwiseAnalysis fit) : RouteCost(shape, fit)
{
    /// <summary>Reading, centring and scaling a sample takes as long as so many operations of a product.</summary>
    private const double ReadingFlops = 30;

    public override string Description => "Streaming route: passes over the samples";

    public override double KeptBytes => 0;

    public override double ThreadBytes =>
        2.0
        * sizeof(double)
        * Shape.Times.Max()
        * (CenteredSamples.PanelWidth + Math.Min(Variables, Shape.Times.Max()));

    /// <summary>Solves share their passes, so each keeps its solver all the while.</summary>
    public override double ClusterBytes => SolverBytes + SubspaceBytes;

    public override double Prepare => 0;

    protected override double Products => Stage == Stage.Finish && Fit.Search.Refine ? 4 : base.Products;

    public override double Solve(ModelSize model) =>
        Iterating(Variables, model) + (Products * 2 * Pass(Times / model.Clusters, Width(model)) / Rate);

    public override double Losses(ModelSize model) => Pass(Times, Width(model)) / Rate;

    protected override double ScoreFlops(ModelSize model, double width) => Pass(Times, width);

    private double Pass(double times, double width) => times * Variables * ((2 * width) + ReadingFlops);
}
