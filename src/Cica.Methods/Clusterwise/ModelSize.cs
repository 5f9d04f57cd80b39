namespace Cica.Methods.Clusterwise;

/// <summary>The size of a Clusterwise ICA model.</summary>
/// <param name="Components">Q, the number of networks in each cluster.</param>
/// <param name="Clusters">R, the number of clusters of subjects.</param>
public sealed record ModelSize(int Components, int Clusters)
{
    /// <summary>The model's folder in a result, such as <c>Q5_R4</c>.</summary>
    public string Name => $"Q{Components}_R{Clusters}";

    /// <summary>Every number of components with every number of clusters.</summary>
    public static IReadOnlyList<ModelSize> Grid(IEnumerable<int> components, IEnumerable<int> clusters) =>
        [.. from r in clusters from q in components select new ModelSize(q, r)];

    /// <summary>Refuses a model that the prepared study cannot carry.</summary>
    internal void Validate(StudyShape shape, Preprocessing preprocessing)
    {
        InputException.ThrowIfBelow(Components, 1, "-q");
        InputException.ThrowIfBelow(Clusters, 1, "-r");
        if (Clusters > shape.Subjects)
        {
            throw new InputException(
                $"-r: cannot form {Clusters} clusters from {shape.Subjects} subjects. Ask for at most {shape.Subjects}, or give more subjects."
            );
        }

        var (times, variables) = preprocessing.Temporal ? ("variables", "time points") : ("time points", "variables");
        int lost = preprocessing.Center ? 1 : 0,
            shortest = Array.IndexOf(shape.Times, shape.Times.Min());

        // With several clusters, any one subject may come to be a cluster by itself.
        var (most, cause) =
            Clusters == 1
                ? (shape.TotalTimes - (lost * shape.Subjects), $"the subjects have {shape.TotalTimes} {times} in all")
                : (shape.Times[shortest] - lost, $"{shape.Ids[shortest]} has {shape.Times[shortest]} {times}");
        (most, cause) =
            shape.Variables - 1 < most
                ? (shape.Variables - 1, $"the study has {shape.Variables} {variables}")
                : (most, cause);
        if (Components > most)
        {
            throw new InputException(
                $"-q: {Components} components are more than the data allow, since {cause}. "
                    + (most > 0 ? $"Ask for at most {most}, or check" : "Check")
                    + " the orientation with --layout."
            );
        }
    }
}
