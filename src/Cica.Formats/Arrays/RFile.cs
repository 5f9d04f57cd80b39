namespace Cica.Formats;

/// <summary>The numeric vectors, matrices and data frames of an .rds or .RData file, also inside lists.</summary>
internal static class RFile
{
    public static (string Format, List<NumericArray> Arrays) Read(ByteSource source)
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
        return (
            workspace ? "rdata" : "rds",
            [.. variables.SelectMany(variable => Arrays(source.Path, variable.Item1, variable.Item2, 0))]
        );
    }

    private static NumericArray[] Arrays(string path, string name, RObject value, int depth)
    {
        Limits.CheckNesting(path, depth, 0);
        if (IsNumeric(value))
        {
            long[] shape =
                value.Attribute("dim")?.Numbers?.Select(length => (long)length).ToArray() ?? [value.Numbers!.Length];
            return Limits.Count(path, shape) == value.Numbers!.Length
                ?
                [
                    new(name, Array.ConvertAll(shape, length => (int)length), value.Numbers, ColumnMajor: true)
                    {
                        AxisNames = [.. value.Attribute("dimnames")?.Items?.Select(axis => axis.Texts) ?? []],
                    },
                ]
                : throw FileProblem.Damaged(path, $"the data of {Phrase.Quote(name)} do not fit its shape");
        }

        if (value.Items is not { } items || value.Tags.Count > 0)
        {
            return [];
        }

        string[]? names = value.Attribute("names")?.Texts;
        if (value.Attribute("class")?.Texts?.Contains("data.frame") == true)
        {
            return Frame(name, value, items, names);
        }

        NumericArray[][] inner =
        [
            .. items.Select(
                (item, i) =>
                    Arrays(
                        path,
                        names?.ElementAtOrDefault(i) is [_, ..] own ? $"{name}${own}" : $"{name}[[{i + 1}]]",
                        item,
                        depth + 1
                    )
            ),
        ];
        bool subjects = Array.TrueForAll(inner, arrays => arrays is [{ Shape.Length: 2, List: null }]);
        return [.. inner.SelectMany(arrays => arrays).Select(array => subjects ? array with { List = name } : array)];
    }

    private static bool IsNumeric(RObject value) => value.Numbers is not null && value.Attribute("levels") is null;

    /// <summary>The numeric columns of a data frame, as a matrix.</summary>
    private static NumericArray[] Frame(string name, RObject frame, IReadOnlyList<RObject> columns, string[]? names)
    {
        int rows = columns.FirstOrDefault(IsNumeric)?.Numbers!.Length ?? 0;
        int[] numeric = Indices.Where(
            columns.Count,
            column => IsNumeric(columns[column]) && columns[column].Numbers!.Length == rows
        );
        return rows == 0
            ? []
            :
            [
                new(
                    name,
                    [rows, numeric.Length],
                    numeric.SelectMany(column => columns[column].Numbers!).ToArray(),
                    ColumnMajor: true
                )
                {
                    AxisNames =
                    [
                        frame.Attribute("row.names")?.Texts,
                        names?.Length == columns.Count ? Indices.Pick(names, numeric) : null,
                    ],
                },
            ];
    }
}
