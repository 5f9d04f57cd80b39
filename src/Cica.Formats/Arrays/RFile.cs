namespace Cica.Formats;

/// <summary>The numeric vectors, matrices and data frames of an .rds or .RData file, also inside lists.</summary>
internal static class RFile
{
    public static ArraySet Read(ByteSource source)
    {
        byte[] start = source.ReadBytes(2);
        bool workspace = start is [(byte)'R', (byte)'D'];
        if ((workspace ? source.ReadBytes(5)[3..] : start) is not [(byte)'X', (byte)'\n'])
        {
            throw new InputException(
                $"{source.Path}: this is not a binary file of R. Save it again with saveRDS or save, without ascii = TRUE."
            );
        }

        var root = new RObjectReader(source).ReadWhole();
        var variables = workspace ? root.Tags.Zip(root.Items ?? []) : [("x", root)];
        var file = new ArraySet(workspace ? "rdata" : "rds");
        foreach (var (name, value) in variables)
        {
            Collect(source.Path, name, value, null, 0, file);
        }

        return file;
    }

    private static void Collect(string path, string name, RObject value, string? list, int depth, ArraySet file)
    {
        Limits.CheckNesting(path, depth, 0);
        if (IsNumeric(value))
        {
            file.Arrays.Add(ToArray(path, name, value) with { List = list });
        }
        else if (IsFrame(value) && RFrame.ToArray(name, value) is { } frame)
        {
            file.Arrays.Add(frame with { List = list });
        }
        else if (value.Items is { } items && value.Tags.Count == 0 && !IsFrame(value))
        {
            string[]? names = value.Attribute("names")?.Texts;
            string? subjects = IsListOfSubjects(items) ? name : null;
            foreach (var (i, item) in items.Index())
            {
                string inner = names?.ElementAtOrDefault(i) is [_, ..] own ? $"{name}${own}" : $"{name}[[{i + 1}]]";
                Collect(path, inner, item, subjects, depth + 1, file);
            }
        }
        else
        {
            string what = value.Texts is not null || IsFrame(value) ? "text" : "not numbers";
            file.Unread.Add(new(name, what) { List = list });
        }
    }

    private static NumericArray ToArray(string path, string name, RObject value)
    {
        double[] numbers = value.Numbers!;
        long[] shape = value.Attribute("dim")?.Numbers?.Select(length => (long)length).ToArray() ?? [numbers.Length];
        if (Limits.Count(path, shape) != numbers.Length)
        {
            throw FileProblem.Damaged(path, $"the data of {Phrase.Quote(name)} do not fit its shape");
        }

        var names = value.Attribute("dimnames");
        return new(name, Array.ConvertAll(shape, length => (int)length), numbers, ColumnMajor: true)
        {
            AxisNames = [.. names?.Items?.Select(axis => axis.Texts) ?? []],
            AxisHeadings = names?.Attribute("names")?.Texts ?? [],
        };
    }

    private static bool IsNumeric(RObject value) => value.Numbers is not null && value.Attribute("levels") is null;

    private static bool IsFrame(RObject value) => value.Attribute("class")?.Texts?.Contains("data.frame") == true;

    private static bool IsMatrix(RObject value) => IsFrame(value) || value.Attribute("dim")?.Numbers is [_, _];

    /// <summary>All are matrices, or most are and the others stand for subjects that failed: NULL, NA or an error's text.</summary>
    private static bool IsListOfSubjects(IReadOnlyList<RObject> items)
    {
        static bool IsFailure(RObject item) =>
            item is { Items: null, Numbers: null or [double.NaN], Texts: null or [_] };
        int matrices = items.Count(IsMatrix);
        return 2 * matrices > items.Count && items.All(item => IsMatrix(item) || IsFailure(item));
    }
}
