namespace Cica.Formats;

/// <summary>Writes a file's values in another format, or stacks volumes. Nothing is masked or dropped.</summary>
internal static class Conversion
{
    /// <param name="inputs">One file, or volumes on one grid; globs are allowed.</param>
    /// <param name="output">The file to write. Its extension gives its format.</param>
    /// <param name="variable">The array to take from a file that holds several.</param>
    /// <param name="trSeconds">The time between volumes, in place of the input's.</param>
    public static void Run(IEnumerable<string> inputs, string output, string? variable, double? trSeconds)
    {
        string[] files =
        [
            .. inputs
                .SelectMany(input =>
                    Glob.IsPattern(input) ? Glob.Expand(input)
                    : Directory.Exists(input) ? Directory.GetFiles(input)
                    : [input]
                )
                .Where(file => FileNames.Extension(file) != ".img" || inputs.Contains(file))
                .Distinct()
                .Order(NaturalOrder.Comparer),
        ];
        if (
            files.Length == 0
            || (files.Length > 1 && !Array.TrueForAll(files, file => FileNames.Kind(file) == FileKind.Volume))
        )
        {
            throw new InputException($"{string.Join(' ', inputs)}: give one file to convert, or volumes to stack.");
        }

        switch (FileNames.Kind(files[0]), FileNames.Kind(output))
        {
            case (FileKind.Volume, FileKind.Volume) when FileNames.Extension(output) == ".nii":
                using (var first = VolumeImage.Open(files[0]))
                {
                    var (volumes, single) = Survey(files, first.Grid);
                    using var writer = NiftiWriter.Create(
                        output,
                        first.Grid,
                        volumes,
                        trSeconds ?? first.TrSeconds,
                        doubles: !single
                    );
                    foreach (double[] volume in Volumes(files))
                    {
                        writer.Write(volume);
                    }
                }

                break;
            case (FileKind.Volume, _):
                using (var first = VolumeImage.Open(files[0]))
                {
                    Limits.Count(files[0], first.Grid.Count, Survey(files, first.Grid).Volumes);
                    WriteMatrix(output, Matrix.FromColumns([.. Volumes(files)]), null, null);
                }

                break;
            case (FileKind.Cifti or FileKind.Gifti, var kind):
                var image = SurfaceImage.Open(files[0]);
                var values = image.Read(false).Values.ToMatrix();
                if (kind == FileNames.Kind(files[0]) && image.IsSeries)
                {
                    image.Space.WriteSeries(output, values, trSeconds ?? image.TrSeconds);
                }
                else
                {
                    WriteMatrix(output, values, null, null);
                }

                break;
            default:
                var array = ArrayChoice.Series(files[0], ArrayFile.Read(files[0]), variable)
                    is [{ LongAxes: [var rows, var columns] } only]
                    ? (
                        Values: only.Slice(rows, columns).ToMatrix(),
                        Rows: only.NamesAlong(rows),
                        Columns: only.NamesAlong(columns)
                    )
                    : throw new InputException(
                        $"{files[0]}: the file holds several subjects. Choose one with --variable, or write them all with 'cica extract'."
                    );
                WriteMatrix(output, array.Values, array.Rows, array.Columns);
                break;
        }
    }

    private static (int Volumes, bool Single) Survey(string[] files, Grid grid)
    {
        var (volumes, single) = (0, true);
        foreach (string file in files)
        {
            using var image = VolumeImage.Open(file);
            (volumes, single) = image.Grid.Matches(grid)
                ? (volumes + image.Volumes, single && image.Header.Element.FitsSingle)
                : throw new InputException(
                    $"{file}: the image has {image.Grid}, but {files[0]} has {grid}. Only volumes on one grid can be stacked."
                );
        }

        return (volumes, single);
    }

    private static IEnumerable<double[]> Volumes(string[] files)
    {
        foreach (string file in files)
        {
            using var image = VolumeImage.Open(file);
            for (int volume = 0; volume < image.Volumes; volume++)
            {
                yield return image.ReadNext<double>();
            }

            image.Finish();
        }
    }

    private static void WriteMatrix(string path, Matrix values, string[]? rowNames, string[]? columnNames)
    {
        switch (FileNames.Extension(path))
        {
            case ".npy":
                Npy.Write(path, values);
                break;
            case ".npz":
                Npz.Write(path, "data", values);
                break;
            case ".rds" or ".rdata" or ".rda":
                RWriter.Write(
                    path,
                    FileNames.Extension(path) == ".rds" ? null : "data",
                    values,
                    [rowNames, columnNames]
                );
                break;
            case ".mat":
                MatFile.Write(path, "data", values);
                break;
            case ".csv" or ".tsv" or ".txt":
                TableWriter.Write(
                    path,
                    columnNames is null || rowNames is null ? columnNames : ["", .. columnNames],
                    values,
                    rowNames
                );
                break;
            default:
                throw new InputException(
                    $"{Path.GetFileName(path)}: this input cannot be written in that format. Any input can become .npy, .npz, .mat, .rds, .RData, .csv or .tsv; "
                        + "volumes also .nii or .nii.gz; and CIFTI and GIFTI series also their own kind."
                );
        }
    }
}
