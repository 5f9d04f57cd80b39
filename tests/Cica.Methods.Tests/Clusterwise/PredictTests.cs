using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Methods.Tests;

public class PredictTests
{
    [Fact]
    public void Maps_of_another_scale_or_mixture_give_the_same_losses_and_the_same_fitted_series()
    {
        var random = new RandomStream(1, "test");
        Matrix[] subjects = [.. Enumerable.Range(0, 6).Select(_ => random.Normal(20, 12))];
        var fit = LocalJob.Run(new ClusterwiseAnalysis([new(3, 2)]), subjects).Fits[0];
        var scaled = fit.Networks[0].Maps.Clone();
        scaled.ScaleColumns([4, 4e6, -1e-3]);
        Matrix[] maps = [scaled, Dense.Multiply(fit.Networks[1].Maps, random.Normal(3, 3))];

        var predicted = LocalJob.Run(new PredictAnalysis(maps, new()), subjects);

        Assert.Equal(fit.Partition, predicted.Partition);
        Close.Absolute(fit.SubjectLosses, predicted.SubjectLosses, 1e-8);
        foreach (var (i, cluster) in fit.Partition.Index())
        {
            Close.Absolute(
                Dense.Multiply(fit.TimeCourses[i], fit.Networks[cluster - 1].Maps.T),
                Dense.Multiply(predicted.TimeCourses[i], maps[cluster - 1].T),
                1e-8
            );
        }
    }
}
