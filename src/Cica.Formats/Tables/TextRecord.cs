namespace Cica.Formats;

/// <summary>A row of a text file or of a sheet.</summary>
/// <param name="Line">Where it starts, counted from 1.</param>
/// <param name="Cells">Its cells, those that are empty included.</param>
internal sealed record TextRecord(int Line, string[] Cells)
{
    /// <summary>The number of empty cells at the start.</summary>
    public int Margin => Array.FindIndex(Cells, cell => cell != "");

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Filled => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public int NonEmpty => Cells.Count(cell => cell != "");
}
