using System.Collections;

namespace Cica.Formats;

/// <summary>Chooses, from the candidates that were read, the variables that every subject keeps, and says what went.</summary>
internal sealed class VariableChoice(
    VariableSpace candidates,
    Scan[] scans,
    Screening[] screenings,
    StudyOptions options
)
{
    public BitArray Choose(LoadLog log)
    {
        var (finite, varying) = (new BitArray(candidates.Count, true), new BitArray(candidates.Count, true));
        foreach (var screening in screenings)
        {
            finite.And(screening.Finite);
            varying.And(screening.Varying);
        }

        var kept = options.DropsConstant ? varying : finite;
        if (options.Space is not null && !finite.HasAllSet())
        {
            throw new InputException(
                $"{Culprits(screening => screening.Finite)}: values are missing or not finite at {Lost(finite)} of the model. "
                    + "Leave the subject out, or fit the model with a mask that excludes them."
            );
        }

        if (options is { KeepConstant: true, Screening: not VariableScreening.EachScan } && !finite.HasAllSet())
        {
            throw new InputException(
                $"{Culprits(screening => screening.Finite)}: values are missing or not finite in {Lost(finite)}. "
                    + (
                        options.Screening == VariableScreening.Matrices
                            ? "Give correlations with ones on the diagonal; for Fisher's z, take the tanh first."
                            : "Fill them in, leave the subject out, or drop those variables for all subjects with --mask auto."
                    )
            );
        }

        if (!kept.HasAnySet())
        {
            throw new InputException(
                $"{Culprits(Usable)}: the mask is empty, since no {candidates.Noun} is finite{(options.DropsConstant ? " and varies" : "")} "
                    + "in every subject. Check that the scans are in one space, and leave out those that cover too little."
            );
        }

        Report(kept, varying, log);
        return kept;
    }

    private BitArray Usable(Screening screening) => options.DropsConstant ? screening.Varying : screening.Finite;

    private void Report(BitArray kept, BitArray varying, LoadLog log)
    {
        int count = Indices.Of(kept).Length;
        bool byDefault = options.DropsConstant && candidates is not RegionSpace;
        if (options.Space is null && (byDefault || options.MaskFile is not null || options.Atlas is not null))
        {
            string all = Phrase.Count(candidates.Count, candidates.Noun);
            log.Notes.Add(
                options.Atlas is not null
                    ? $"The variables are the means of {count:N0} of the {all} of {options.Atlas}."
                : byDefault && options.Screening == VariableScreening.EachScan
                    ? $"{count:N0} of {all} are finite and vary; the others are dropped."
                : byDefault
                    ? $"The mask keeps the {count:N0} of {all} that are finite and vary in every subject. --mask overrides this."
                : $"The mask {options.MaskFile} has {all}."
            );
        }

        if (count < candidates.Count && !(byDefault && options.Atlas is null && candidates.Noun != "parcel"))
        {
            string why = options.DropsConstant ? "missing or constant" : "missing or not finite";
            log.Warnings.Add($"Dropped {Lost(kept)} for all subjects, as {why} in {Culprits(Usable)}.");
        }
        else if (byDefault && scans.Length > 2)
        {
            int[] covered = Array.ConvertAll(screenings, screening => Indices.Of(screening.Varying).Length);
            int median = covered.Order().ElementAt(covered.Length / 2);
            if (Indices.Where(scans.Length, i => 2 * covered[i] < median) is [_, ..] small)
            {
                log.Warnings.Add(
                    $"These scans cover less than half of what the others do, and so shrink the mask: "
                        + $"{Phrase.List(small.Select(i => scans[i].Label))}."
                );
            }
        }

        if (
            options.MaskFile is not null
            && options is { Space: null, KeepConstant: false }
            && count - Indices.Of(varying).Length is > 0 and var constant
        )
        {
            log.Warnings.Add(
                $"Within the mask, {Phrase.Count(constant, candidates.Noun)} never changed in some subject, and stayed in."
            );
        }
    }

    private string Lost(BitArray kept)
    {
        int[] lost = Indices.Of(new BitArray(kept).Not());
        string names = candidates is VolumeSpace ? "" : $" ({Phrase.List(Indices.Pick(candidates.Names, lost))})";
        return Phrase.Count(lost.Length, candidates.Noun) + names;
    }

    /// <summary>The scans that lack something, those that lack most first.</summary>
    private string Culprits(Func<Screening, BitArray> usable) =>
        Phrase.List(
            Indices
                .Where(scans.Length, i => !usable(screenings[i]).HasAllSet())
                .OrderBy(i => Indices.Of(usable(screenings[i])).Length)
                .Select(i => scans[i].Label),
            4
        );
}
