namespace Cica.Formats;

/// <summary>What a heading may say that a column is, besides a variable. Its values must bear that out.</summary>
internal enum Role
{
    Variable,

    /// <summary>Seconds, or a count of volumes or samples.</summary>
    Time,

    /// <summary>The number of the row.</summary>
    Index,

    /// <summary>The epoch, run or condition to which a time point belongs.</summary>
    Label,

    /// <summary>The region or channel whose series a row is.</summary>
    Place,

    Person,
}

/// <summary>The usual headings of columns that are not data, as R, pandas, MATLAB, AFNI, EEGLAB and MNE write them.</summary>
internal static class Headings
{
    private static readonly Dictionary<string, Role> Roles = Table(
        (Role.Time, "time times t tr tp timepoint timepoints timestamp timestep datetime date second seconds sec secs"),
        (Role.Time, "ms msec milliseconds latency onset volume volumes vol frame frames sample samples scan subbrick"),
        (Role.Index, "index idx unnamed row rows rownames rowname rowid rn id x n no nr obs"),
        (Role.Label, "epoch epochs trial trials trialtype condition cond run session ses visit block segment task"),
        (Role.Label, "event events marker trigger stimulus class target file filename"),
        (Role.Place, "roi rois region regions parcel parcels node voxel vertex label labels ic variable channel"),
        (Role.Place, "channels electrode structure area"),
        (Role.Person, "subject sub subj participant")
    );

    /// <summary>Words that may follow one of those without changing it: time_s, epochNumber, ROI name.</summary>
    private static readonly string[] Qualifiers =
        "s sec secs second seconds ms msec millis milliseconds us min in point step stamp id idx index no nr num number name label type code".Split(
            ' '
        );

    public static Role RoleOf(string heading)
    {
        string[] words = Words(heading);
        if (words.Length == 0 || IsUnnamed(heading))
        {
            return heading.Trim() is "" or "#" || IsUnnamed(heading) ? Role.Index : Role.Variable;
        }

        if (Roles.TryGetValue(string.Concat(words), out var role))
        {
            return role;
        }

        return words.Skip(1).All(Qualifiers.Contains) ? Roles.GetValueOrDefault(words[0]) : Role.Variable;
    }

    public static bool NamesTime(string heading) => RoleOf(heading) == Role.Time;

    /// <summary>Whether the heading is one that nothing but time would have, unlike "volume" or "T".</summary>
    public static bool NamesOnlyTime(string heading) =>
        NamesTime(heading) && heading.TrimStart().StartsWith("time", StringComparison.OrdinalIgnoreCase);

    /// <summary>What pandas and readr call a column that had no heading.</summary>
    public static bool IsUnnamed(string heading) =>
        heading.StartsWith("Unnamed", StringComparison.OrdinalIgnoreCase) || heading is "...1" or "level_0" or "X.1";

    /// <summary>In lower case, split at punctuation and before capitals, and without a unit in brackets.</summary>
    private static string[] Words(string heading)
    {
        string name = heading.Split('(', '[')[0];
        string spaced = string.Concat(
            name.Select(
                (c, i) =>
                    !char.IsLetterOrDigit(c) ? " "
                    : i > 0 && char.IsUpper(c) && char.IsLower(name[i - 1]) ? $" {c}"
                    : $"{c}"
            )
        );
        return spaced.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    private static Dictionary<string, Role> Table(params ReadOnlySpan<(Role Role, string Words)> lists)
    {
        var roles = new Dictionary<string, Role>(StringComparer.Ordinal);
        foreach (var (role, words) in lists)
        {
            foreach (string word in words.Split(' '))
            {
                roles.Add(word, role);
            }
        }

        return roles;
    }
}
