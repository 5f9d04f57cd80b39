using Cica.Numerics;

namespace Cica.Methods;

/// <summary>Something that a method found about each subject: a partition, counted from 1, or else a score.</summary>
internal sealed record Finding(string Name, int[]? Partition, double[]? Values)
{
    public Trait AsTrait() =>
        Partition is null
            ? Trait.OfNumbers(Name, Values!)
            : Trait.OfCategories(Name, Partition.Select(cluster => $"{cluster}"));

    public Finding Select(int[] subjects) =>
        new(
            Name,
            Partition is null ? null : Array.ConvertAll(subjects, subject => Partition[subject]),
            Values is null ? null : Array.ConvertAll(subjects, subject => Values[subject])
        );

    /// <summary>
    /// A score with one value for each person, because scans of one person are not independent. The first scan carries
    /// their mean, and the others are missing.
    /// </summary>
    /// <param name="people">A label for each scan.</param>
    public Finding OncePerPerson(int[] people)
    {
        if (Values is null)
        {
            return this;
        }

        double[] means = [.. Values.Select(_ => double.NaN)];
        foreach (int[] scans in Partitions.Groups(people))
        {
            var known = scans.Select(scan => Values[scan]).Where(double.IsFinite);
            means[scans[0]] = known.DefaultIfEmpty(double.NaN).Average();
        }

        return this with
        {
            Values = means,
        };
    }
}
