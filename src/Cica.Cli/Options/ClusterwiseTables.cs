using Cica.Formats;
using Cica.Methods.Clusterwise;

namespace Cica.Cli;

/// <summary>The small tables that options of Clusterwise ICA name.</summary>
internal static class ClusterwiseTables
{
    /// <summary>The model in each row, from columns named Q and R (or as R names them), or else from the first two.</summary>
    public static ModelSize[] ReadSizes(TextTable table)
    {
        var (q, r) = (table.FindColumn("Q", "components", "nComp"), table.FindColumn("R", "clusters", "nClus"));
        (q, r) =
            q >= 0 && r >= 0 ? (q, r)
            : q < 0 && r < 0 && table.Header.Count >= 2 ? (0, 1)
            : throw new InputException(
                $"{table.Path}: the table needs a column of components and one of clusters. Head them Q and R."
            );
        return [.. table.Rows.Select((_, row) => new ModelSize(Count(table, row, q), Count(table, row, r)))];
    }

    public static IReadOnlyList<ModelSize> ReadGrid(string path) =>
        ReadSizes(TextTable.Read(path)).Distinct().ToArray() is { Length: > 0 } models
            ? models
            : throw new InputException($"{path}: the table lists no model. Give a row with Q and R for each.");

    /// <summary>A start in each column. Rows are joined on the subjects' ids if a column holds them, else taken in order.</summary>
    public static IReadOnlyList<UserStart> ReadStarts(string path, IReadOnlyList<string> ids)
    {
        var table = TextTable.Read(path);
        int[] columns = [.. Enumerable.Range(0, table.Header.Count)];
        int idColumn = table.FindColumn("id", "participant_id", "subject", "subject_id", "participant")
            is >= 0
                and var named
            ? named
            : Array.FindIndex(columns, column => table.Rows.Count > 0 && !table.TryNumber(0, column, out _));
        int[] rows =
            idColumn >= 0 ? table.Join(ids, idColumn).RequireAll() : [.. Enumerable.Range(0, table.Rows.Count)];
        if (rows.Length != ids.Count)
        {
            throw new InputException(
                $"{path}: the starts have {rows.Length} rows, but the study has {ids.Count} subjects. Give a row for each, or add a column of ids."
            );
        }

        // R writes its row numbers under an empty heading.
        UserStart[] starts =
        [
            .. from column in columns
            where column != idColumn && table.Header[column].Length > 0
            select new UserStart(
                table.HasHeader ? table.Header[column] : $"user {column + 1}",
                [.. rows.Select(row => Count(table, row, column))]
            ),
        ];
        return starts.Length > 0
            ? starts
            : throw new InputException($"{path}: the table has no column of cluster numbers. Give one for each start.");
    }

    private static int Count(TextTable table, int row, int column) =>
        table.TryNumber(row, column, out double value)
        && value is >= 1 and <= int.MaxValue
        && value == Math.Floor(value)
            ? (int)value
            : throw new InputException(
                $"{table.Path}, line {table.Line(row)}: '{table.Rows[row][column]}' is not a whole number from 1. Mend that cell."
            );
}
