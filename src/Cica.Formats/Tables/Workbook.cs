using System.Globalization;
using System.IO.Compression;
using Cica.Numerics;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace Cica.Formats;

/// <summary>The cells of an Excel workbook as text. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    private const long LargestUnpackedBytes = 256 << 20;
    private const int MostCells = 20_000_000;

    public static bool IsNamed(string path) => FileNames.Extension(path) is ".xlsx" or ".xlsm";

    /// <summary>The rows of the first visible sheet that holds a table, and a warning if other sheets hold one too.</summary>
    public static (List<TextRecord> Records, string? Warning) Read(string path)
    {
        using var file = HashedFile.Open(path);
        try
        {
            RequireModestSize(path, file);
            return ReadFirstTable(path, file);
        }
        catch (Exception exception) when (exception is not (InputException or OperationCanceledException))
        {
            // The library reports bad data with exceptions of many types.
            throw new InputException(
                $"{path}: the file cannot be read as an Excel workbook ({exception.Message.TrimEnd('.')}). "
                    + "Save it again as .xlsx without a password, or as CSV.",
                exception
            );
        }
    }

    private static void RequireModestSize(string path, Stream file)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > LargestUnpackedBytes)
        {
            throw TooLarge(path);
        }
    }

    private static (List<TextRecord> Records, string? Warning) ReadFirstTable(string path, Stream file)
    {
        var sheets = MiniExcel
            .GetSheetInformations(file)
            .Where(sheet => sheet.State == SheetState.Visible)
            .Select(sheet => (sheet.Name, Records: ReadSheet(path, file, sheet.Name)))
            .Where(sheet => sheet.Records.Count > 0)
            .ToList();
        if (sheets.Count == 0)
        {
            throw new InputException(
                $"{path}: the workbook has no visible sheet that holds anything. Export it again."
            );
        }

        // A cover sheet has a few lines of prose, in one column.
        var tables = sheets.FindAll(sheet => sheet.Records.Count(record => record.NonEmpty > 1) > 1);
        var chosen = tables.Count > 0 ? tables[0] : sheets[0];
        if (tables.Count <= 1)
        {
            return (chosen.Records, null);
        }

        string others = Phrase.List(tables.Skip(1).Select(sheet => Phrase.Quote(sheet.Name)));
        return (
            chosen.Records,
            $"{path}: the sheet {Phrase.Quote(chosen.Name)} was read, and not {others}. To use another, move it to the front."
        );
    }

    private static List<TextRecord> ReadSheet(string path, Stream file, string sheet)
    {
        var settings = new OpenXmlConfiguration { EnableSharedStringCache = false, EnableConvertByteArray = false };
        IEnumerable<object> rows = file.Query(sheetName: sheet, excelType: ExcelType.XLSX, configuration: settings);
        var records = new List<TextRecord>();
        int line = 0;
        long cells = 0;
        foreach (var row in rows.Cast<IDictionary<string, object?>>())
        {
            Compute.ThrowIfCancelled();
            line++;
            cells += row.Count;
            if (cells > MostCells)
            {
                throw TooLarge(path);
            }

            var record = new TextRecord(line, [.. row.Values.Select(Text)]);
            if (record.Filled > 0 && !IsComment(record))
            {
                records.Add(record);
            }
        }

        return records;
    }

    private static bool IsComment(TextRecord record) => record is { Filled: 1, Cells: [['#', ' ', ..], ..] };

    private static string Text(object? cell) =>
        cell switch
        {
            null => "",
            bool flag => flag ? "TRUE" : "FALSE",
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s",
                CultureInfo.InvariantCulture
            ),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => SpreadsheetText.Unguard(cell.ToString()?.Trim() ?? ""),
        };

    private static InputException TooLarge(string path) =>
        new(
            $"{path}: the workbook is beyond the limit of {MostCells:N0} cells or {LargestUnpackedBytes >> 20} MB. "
                + "Save the sheet as CSV."
        );
}
