namespace Cica.Methods.Clusterwise;

/// <summary>What <see cref="CovarianceRoute"/> costs.</summary>
internal sealed class CovarianceCost(StudyShape shape, ClusterwiseAnalysis fit) : RouteCost(shape, fit)
{
    public override string Description =>
        $"Covariance route: {Subjects:N0} matrices of {Variables:N0} x {Variables:N0} ({ByteSize.Format(KeptBytes)})";

    public override bool IsIndexable =>
        Triangle * Math.Max(Shape.Slices.Max(slice => slice.Count), 4) < Array.MaxLength / 2;

    public override double KeptBytes => sizeof(double) * Subjects * Triangle;

    public override double ThreadBytes =>
        SolverBytes + (sizeof(double) * Variables * ((5 * Variables) + Shape.Times.Max()));

    /// <summary>A packed projector for each number of components that shares the cluster's solve.</summary>
    public override double ClusterBytes =>
        sizeof(double)
        * Triangle
        * (Fit.Search.Refine ? 1 : Fit.Models.CountBy(model => model.Clusters).Max(models => models.Value));

    public override double Prepare => Times * Variables * Variables / FlopRate;

    /// <summary>Only the worths are estimated in single precision here, some thousands of them for each subject.</summary>
    protected override double SingleWork => Fit.Search.Refine ? 2e4 * Subjects * Variables * Variables : 0;

    protected override double OwnComponentLengths => Subjects * Variables;

    private double Triangle => Variables * (Variables + 1) / 2;

    public override double Solve(ModelSize model) =>
        (Subjects / model.Clusters * sizeof(double) * Triangle / BytesPerSecond)
        + DenseSolve(Variables, model, FlopRate);

    public override double Losses(ModelSize model) => 2 * Triangle * (Subjects + model.Components) / FlopRate;

    protected override double ScoreFlops(ModelSize model, double width) =>
        2 * Subjects * ((Variables * width * OwnComponents(model)) + (4 * Triangle));
}
