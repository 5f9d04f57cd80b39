namespace Cica.Formats;

/// <summary>
/// What the rows of a model's components and of its mixing weights are called. Components run along the variables and
/// weights along time, or the other way round in a temporal model.
/// </summary>
internal sealed class ModelAxes(StudyDescription study, bool temporal)
{
    /// <summary>The rows of a component.</summary>
    public VariableSpace ComponentSpace => field ??= temporal ? SharedTimes() : study.Space;

    /// <summary>The table's heading for those rows, if it had one.</summary>
    public string? ComponentHeading => temporal ? study.TimeHeading : study.VariableHeading;

    /// <summary>Null if those rows have no names.</summary>
    public NamedAxis? ComponentAxis => NamedAxis.Of(ComponentSpace, ComponentHeading);

    /// <summary>Whether every subject's weights belong to named columns, such as stocks, items or dates.</summary>
    public bool HasNamedWeights =>
        Enumerable.Range(0, study.Subjects.Count).All(subject => WeightAxis(subject) is not null);

    /// <summary>The rows of one subject's mixing weights; null if they are plain time points, or have no names.</summary>
    public NamedAxis? WeightAxis(int subject) =>
        temporal
            ? NamedAxis.Of(study.Space, study.VariableHeading)
            : NamedAxis.Of(study.Subjects[subject].TimeLabels, study.TimeHeading, "Column");

    private RegionSpace SharedTimes()
    {
        var first = study.Subjects[0];
        bool shared =
            NamedAxis.Of(first.TimeLabels, study.TimeHeading, "Row") is not null
            && study.Subjects.All(subject => subject.TimeLabels?.SequenceEqual(first.TimeLabels!) == true);
        return shared ? new RegionSpace(first.TimeLabels!) : new RegionSpace(first.Times);
    }
}
