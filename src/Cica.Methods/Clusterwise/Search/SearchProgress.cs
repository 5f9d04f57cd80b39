namespace Cica.Methods.Clusterwise;

/// <summary>
/// Shows a whole search as one stage, so that the time left is that of the search and not of its latest part. Work is
/// counted in the planner's seconds. What is still to come is an estimate, and grows while the search keeps gaining.
/// </summary>
/// <param name="job">Where to report.</param>
/// <param name="stage">The stage's name.</param>
/// <param name="cost">What the parts of a search cost.</param>
/// <param name="models">The model of each task.</param>
/// <param name="expected">The work that the whole search is expected to take.</param>
/// <param name="afterwards">The part of that which follows the crossing.</param>
internal sealed class SearchProgress(
    IJob job,
    string stage,
    SearchCost cost,
    IReadOnlyList<ModelSize> models,
    double expected,
    double afterwards
)
{
    private double _done;
    private double _left = expected;
    private double _shown;

    /// <summary>Begins ALS from these starts. The action is told what share of it is done.</summary>
    public Action<double> Alternating(IEnumerable<KeyedStart> starts) =>
        Begin(starts.Sum(start => cost.Als(start.Model)));

    /// <summary>Begins descents from these starts. The action is told the waves so far, and what share of the descents go on.</summary>
    public Action<int, double> Descending(IReadOnlyList<KeyedStart> starts)
    {
        var show = Begin(starts.Sum(start => cost.Descent(start.Model)));
        double usual = starts.Select(start => cost.Waves(start.Model)).DefaultIfEmpty(1).Average();

        // A descent that has had its usual waves may still need a few.
        return (waves, running) => show(1 - (running * Math.Max(0.1, 1 - (waves / usual))));
    }

    /// <summary>Begins all that follows the crossing. The action is told what share of it is done.</summary>
    public Action<double> Finishing()
    {
        _left = 0;
        return Begin(afterwards);
    }

    /// <summary>Revises the estimate: the descents that models need to settle, and the generations that follow for all.</summary>
    public void Expect(IEnumerable<(ModelSize Model, double Descents)> unsettled, int generations)
    {
        double settling = unsettled.Sum(own => own.Descents * cost.Descent(own.Model));
        double further = (double)generations * Generations.Children * models.Sum(cost.Descent);
        _left = settling + further + afterwards;
    }

    private Action<double> Begin(double work)
    {
        double before = _done;
        _done += work;
        _left = Math.Max(0, _left - work);
        double total = Math.Max(_done + _left, double.Epsilon);
        Show(0);
        return Show;

        void Show(double share)
        {
            _shown = Math.Clamp((before + (share * work)) / total, _shown, 1);
            job.Report(stage, _shown, 1);
        }
    }
}
