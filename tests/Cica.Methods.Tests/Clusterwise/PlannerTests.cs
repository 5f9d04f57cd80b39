using Cica.Methods.Clusterwise;

namespace Cica.Methods.Tests.Clusterwise;

public class PlannerTests
{
    [Theory]
    [InlineData(42, 15_000, 150, "8G", Route.Gram)]
    [InlineData(400, 200, 150, "8G", Route.Covariance)]
    [InlineData(1000, 15_000, 100, "2G", Route.Streaming)]
    [InlineData(42, 15_000, 150, "170M", Route.Streaming)]
    public void The_route_suits_the_study_and_fits_the_memory(
        int subjects,
        int variables,
        int times,
        string memory,
        Route expected
    )
    {
        var study = new StudyShape(
            [.. Enumerable.Repeat("", subjects)],
            [.. Enumerable.Repeat(times, subjects)],
            variables
        );
        var resources = new Resources(1, 2, ByteSize.Parse(memory, "--memory"));

        var plan = SearchPlan
            .For(
                new ClusterwiseAnalysis([new(10, 3)])
                {
                    Starts = new() { Rational = [] },
                    Search = new() { Refine = false },
                },
                study,
                resources
            )
            .Explore;

        Assert.Equal(expected, plan.Problem.Route);
        Assert.InRange(plan.MemoryBytes, 1, resources.MemoryBytes);
    }

    [Theory]
    [InlineData(120, 116, 156, null)]
    [InlineData(60, 100, 10, null)]
    [InlineData(60, 20_000, 120, 19)]
    [InlineData(600, 20_000, 120, 19)]
    public void Only_large_studies_are_explored_on_reduced_subjects_whatever_the_machine(
        int subjects,
        int variables,
        int times,
        int? rank
    )
    {
        var study = new StudyShape(
            [.. Enumerable.Repeat("", subjects)],
            [.. Enumerable.Repeat(times, subjects)],
            variables
        );
        var fit = new ClusterwiseAnalysis([new(9, 3)]);

        Assert.All([new Resources(1, 1, 6L << 30), new Resources(4, 16, 256L << 30)], resources =>
        {
            var plan = SearchPlan.For(fit, study, resources);
            Assert.Equal(rank, plan.Explore.Problem.SubjectRank);
            Assert.InRange(plan.ToJobPlan(resources).MemoryBytes, 1, resources.MemoryBytes);
        });
    }

    [Fact]
    public void The_cache_drops_what_was_used_longest_ago()
    {
        var cache = new ByteCache<string, int>(25_000);
        cache.Put("a", 1, 10_000);
        cache.Put("b", 2, 10_000);
        cache.TryGet("a", out _);

        cache.Put("c", 3, 10_000);

        Assert.Equal(
            (true, false, true),
            (cache.TryGet("a", out _), cache.TryGet("b", out _), cache.TryGet("c", out _))
        );
    }
}
