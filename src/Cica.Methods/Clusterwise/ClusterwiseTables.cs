using Cica.Formats;

namespace Cica.Methods.Clusterwise;

/// <summary>Reads the small tables from which a Clusterwise ICA can take its models and its starts.</summary>
public static class ClusterwiseTables
{
    /// <summary>The distinct models of a table with the columns Q and R, or else of its first two columns.</summary>
    /// <exception cref="InputException">The table cannot be read, or lists no model.</exception>
    public static IReadOnlyList<ModelSize> ReadGrid(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ModelSize[] models = [.. ReadSizes(TextTable.Read(path)).Distinct()];
        if (models.Length == 0)
        {
            throw new InputException($"{path}: the table lists no model. Give a row with Q and R for each.");
        }

        return models;
    }

    /// <summary>A start for each column of cluster numbers, which count from 1.</summary>
    /// <param name="path">The table. Its rows are joined on the subjects' ids if a column holds them, and else taken in order.</param>
    /// <param name="ids">The study's subjects.</param>
    /// <exception cref="InputException">The table cannot be read, or does not fit the subjects.</exception>
    public static IReadOnlyList<UserStart> ReadStarts(string path, IReadOnlyList<string> ids)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(ids);
        var table = TextTable.Read(path);
        int idColumn = IdColumn(table);
        int[] rows = idColumn >= 0 ? table.Join(ids, idColumn).RequireAll() : Indices.All(table.Rows.Count);
        if (rows.Length != ids.Count)
        {
            throw new InputException(
                $"{path}: the starts have {rows.Length} rows, but the study has {ids.Count} subjects. Give a row for each, or add a column of ids."
            );
        }

        // R writes its row numbers under an empty heading.
        UserStart[] starts =
        [
            .. from column in Indices.All(table.Header.Count)
            where column != idColumn && table.Header[column].Length > 0
            select new UserStart(
                table.HasHeader ? table.Header[column] : $"user {column + 1}",
                [.. rows.Select(row => Count(table, row, column))]
            ),
        ];
        if (starts.Length == 0)
        {
            throw new InputException($"{path}: the table has no column of cluster numbers. Give one for each start.");
        }

        return starts;
    }

    /// <summary>The model in each row, from columns named Q and R (or as R names them), or else from the first two.</summary>
    internal static ModelSize[] ReadSizes(TextTable table)
    {
        int components = table.FindColumn("Q", "components", "nComp");
        int clusters = table.FindColumn("R", "clusters", "nClus");
        if (components < 0 && clusters < 0 && table.Header.Count >= 2)
        {
            components = 0;
            clusters = 1;
        }

        if (components < 0 || clusters < 0)
        {
            throw new InputException(
                $"{table.Path}: the table needs a column of components and one of clusters. Head them Q and R."
            );
        }

        return
        [
            .. table.Rows.Select((_, row) => new ModelSize(Count(table, row, components), Count(table, row, clusters))),
        ];
    }

    /// <summary>The column with a heading for ids, or else the first that holds text, or -1.</summary>
    private static int IdColumn(TextTable table)
    {
        int named = table.FindColumn("id", "participant_id", "subject", "subject_id", "participant");
        if (named >= 0 || table.Rows.Count == 0)
        {
            return named;
        }

        return Array.FindIndex(Indices.All(table.Header.Count), column => !table.TryNumber(0, column, out _));
    }

    private static int Count(TextTable table, int row, int column)
    {
        if (
            !table.TryNumber(row, column, out double value)
            || value is < 1 or > int.MaxValue
            || !double.IsInteger(value)
        )
        {
            throw new InputException(
                $"{table.Path}, line {table.Line(row)}: '{table.Rows[row][column]}' is not a whole number from 1. Mend that cell."
            );
        }

        return (int)value;
    }
}
