using System.IO.Enumeration;

namespace Cica.Formats;

/// <summary>Picks the data from among the arrays of a file.</summary>
internal static class ArrayChoice
{
    /// <summary>
    /// The arrays that <paramref name="variable"/> names; without it, the only matrix or three-way array, or the only
    /// set of matrices: an R list, a MATLAB cell or struct array, or names that differ in a number alone.
    /// </summary>
    public static NumericArray[] Series(string path, IReadOnlyList<NumericArray> arrays, string? variable)
    {
        NumericArray[] matrices =
        [
            .. arrays.Where(array => array.Values.Length > 0 && array.LongAxes.Length is 2 or 3),
        ];
        if (matrices.Length == 0)
        {
            string found = arrays.Count == 0 ? "no numbers" : $"only {Describe(arrays)}";
            throw FileProblem.NotSeries(
                path,
                $"the file holds {found}, and no series. Give a matrix of variables and time points."
            );
        }

        if (variable is not null && FileNames.Kind(path) is FileKind.Npz or FileKind.Matlab or FileKind.R)
        {
            NumericArray[] named = Array.FindAll(matrices, array => Selects(variable, array.Name));
            matrices =
                named.Length > 0
                    ? named
                    : throw new InputException(
                        $"{path}: there is no matrix {Phrase.Quote(variable)}. Give --variable one of {Describe(matrices)}."
                    );
            if (variable.Contains('*', StringComparison.Ordinal))
            {
                return matrices;
            }

            matrices = Array.FindAll(matrices, array => array.Name == variable) is [var exact] ? [exact] : matrices;
        }

        return matrices.DistinctBy(array => array.List ?? NaturalOrder.Pattern(array.Name)).Count() == 1
            ? matrices
            : throw new InputException(
                $"{path}: the file holds several matrices: {Describe(matrices)}. "
                    + "Choose one with --variable NAME, or make each a subject with --variable '*'."
            );
    }

    /// <summary>The one vector or matrix of a file of maps, a mask or confounds.</summary>
    public static NumericArray OnlyArray(string path)
    {
        var arrays = ArrayFile.Read(path);
        return arrays.Where(array => array.Values.Length > 1).ToArray() is [{ LongAxes.Length: <= 2 } only]
            ? only
            : throw new InputException(
                $"{path}: one vector or matrix is needed, but the file holds [{Describe(arrays)}]. Save it alone."
            );
    }

    private static string Describe(IEnumerable<NumericArray> arrays) =>
        Phrase.List(arrays.Select(array => $"{Phrase.Quote(array.Name)} ({Phrase.Shape(array.Shape)})"));

    // A name selects an array by the whole of its path, or by any run of its steps: sim, X and sim$X select sim$X[[1]].
    private static bool Selects(string variable, string name)
    {
        static string Steps(string path) =>
            string.Concat(path.Select(c => "$.{}[]()".Contains(c, StringComparison.Ordinal) ? '/' : c));
        return FileSystemName.MatchesSimpleExpression($"*/{Steps(variable)}/*", $"/{Steps(name)}/", ignoreCase: false);
    }
}
