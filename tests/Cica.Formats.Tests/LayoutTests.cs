using System.Globalization;
using Cica.Numerics;
using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Which axis is time, and which rows and columns are data.</summary>
public sealed class LayoutTests : IDisposable
{
    private static readonly string[] Regions = "PCC mPFC LAG RAG LHip RHip ACC Ins Put Cau Tha Amy".Split(' ');
    private static readonly int[] Labels = [17, 53, 18, 54, 1025, 2025, 10, 49, 11, 50, 12, 51];

    /// <summary>Columns that are not data, with the value of each at a time point.</summary>
    private static readonly (string Heading, Func<int, object> At)[] Extras =
    [
        ("time", t => 0.72 * t),
        ("Time (ms)", t => -200 + (4 * t)),
        ("time_s", t => 2.0 * (t % 10)),
        ("TR", t => t + 1),
        ("volume", t => t + 5),
        ("", t => t),
        ("Unnamed: 0", t => t + 4),
        ("index", t => t),
        ("epoch", t => t / 10),
        ("Trial", t => 1 + (t / 10)),
        ("label", t => t / 7 % 2),
        ("condition", t => t / 10 % 2 == 0 ? "rest" : "task"),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Any_layout_with_any_extra_columns_gives_the_loss_or_a_refusal()
    {
        const int Rounds = 200;
        int refused = 0;
        var misread = new List<string>();
        for (int seed = 0; seed < Rounds; seed++)
        {
            var random = new RandomStream(seed, "layout");
            var subjects = Simulate(random, ragged: random.Next(4) == 0);
            string shape = Write(random, subjects, $"{seed}");
            try
            {
                double loss = Load(_folder[$"{seed}"]).Loss();
                if (Math.Abs(loss - Loss(subjects)) > 1e-6)
                {
                    misread.Add($"Seed {seed}: {shape}");
                }
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.True(misread.Count == 0, string.Join('\n', misread));

        // Refusing everything would be safe, and useless.
        Assert.InRange(refused, 1, Rounds / 3);
    }

    [Fact]
    public void Bare_series_are_confirmed_or_refused_and_noise_gets_a_warning()
    {
        var random = new RandomStream(1, "bare");
        foreach (var (i, subject) in Simulate(random, ragged: false).Index())
        {
            TableWriter.Write(_folder.Write($"across/{i}.csv", ""), null, subject.Transpose());
            TableWriter.Write(_folder.Write($"down/{i}.csv", ""), null, subject);
            TableWriter.Write(_folder.Write($"noise/{i}.csv", ""), null, random.Normal(12, 40));
        }

        Assert.Empty(Load(_folder["across"]).Warnings());
        Assert.Contains("--layout", Refusal(_folder["down"]));
        Assert.Contains("--layout", Load(_folder["noise"]).Warnings());
        Assert.Empty(Load(_folder["noise"], new() { Layout = Layout.VariablesByTime }).Warnings());
    }

    [Theory]
    [InlineData("table_index_after_dropping_volumes/a.csv", "PCC")]
    [InlineData("table_float_labels_as_data/a.csv", "1")]
    [InlineData("table_unsorted_labels_as_data/a.csv", "17")]
    [InlineData("r_frame_text_column_dropped/a.rds", "PCC")]
    public void Headers_name_the_variables(string file, string first)
    {
        var facts = FileFacts.Of(Case(file));
        var study = Load(Case(file));

        Assert.Equal("[20,6]", facts["shape"].ToJsonString());
        Assert.Equal((20, first), (study.Samples[0].Times, study.Description.Space.Names[0]));
    }

    [Theory]
    [InlineData("r_frame_name_column")]
    [InlineData("cifti_index_offset")]
    [InlineData("cifti_parcels_in_other_order")]
    public void Variables_in_another_order_are_aligned(string folder)
    {
        var study = Load(Case(folder));

        Close.Absolute(study.Samples[0].ToMatrix(), study.Samples[1].ToMatrix(), 0);
    }

    [Theory]
    [InlineData("o.tsv")]
    [InlineData("o.rds")]
    public void Converting_keeps_the_heading_of_time(string output)
    {
        Conversion.Run([Case("table_convert_loses_time_heading/a.csv")], _folder[output], null, null);

        Assert.Equal("time", ArrayFile.Read(_folder[output])[0].HeadingOf(0));
        Assert.Equal(6, Load(_folder[output]).Variables);
    }

    [Fact]
    public void Variables_that_are_only_named_like_margins_stay()
    {
        var values = new RandomStream(1, "named").Normal(30, 5);
        TableWriter.Write(_folder["a.csv"], ["X", "T", "volume", "label", "area"], values);

        Close.Absolute(values, Load(_folder["a.csv"]).Samples[0].ToMatrix(), 0);
    }

    [Fact]
    public void A_column_of_remarks_is_left_out_aloud()
    {
        var rows = Enumerable.Range(0, 20).Select(t => $"{t % 3}.5,{t % 7}.25,{t % 4}.5,{(t == 5 ? "moved" : "")}\n");

        var study = Load(_folder.Write("a.csv", "PCC,LAG,RAG,remark\n" + string.Concat(rows)));

        Assert.Equal(3, study.Variables);
        Assert.Contains("'remark'", study.Warnings());
    }

    [Fact]
    public void A_comment_with_as_many_words_as_columns_is_no_header()
    {
        string path = _folder.Write("a.txt", "# made by my script\n0.5 1.5 2.25 0.1\n0.3 0.2 1.75 0.9\n");

        Assert.Null(NumericTable.Read(path).ColumnNames);
    }

    [Fact]
    public void Several_people_in_one_long_table_are_refused()
    {
        var rows = Enumerable.Range(0, 20).Select(t => $"s{t / 10},{t % 10},{t % 3}.5,{t % 7}.25\n");

        Assert.Contains("2 people", Refusal(_folder.Write("a.csv", "subject,time,PCC,LAG\n" + string.Concat(rows))));
    }

    /// <summary>Smooth sources on maps that all subjects share, as time by variables.</summary>
    private static Matrix[] Simulate(RandomStream random, bool ragged)
    {
        var maps = random.Normal(3, 6 + random.Next(7));
        int times = 40 + (10 * random.Next(3));
        Matrix Subject(int index)
        {
            var sources = random.Normal(times + (ragged ? 10 * index : 0), maps.Rows);
            for (int t = 1; t < sources.Rows; t++)
            {
                Level1.AddScaled(sources.Row(t), 0.8, sources.Row(t - 1));
            }

            var series = Dense.Multiply(sources.View, maps.View);
            Level1.AddScaled(series.Values, 0.5, random.Normal(series.Rows, series.Columns).Values);
            return series;
        }

        return [.. Enumerable.Range(0, 3 + random.Next(3)).Select(Subject)];
    }

    /// <summary>Writes a study in a random way, and says which.</summary>
    private string Write(RandomStream random, Matrix[] subjects, string folder)
    {
        string extension = ((string[])[".csv", ".csv", ".tsv", ".txt", ".npy", ".mat", ".rds"])[random.Next(7)];
        bool isText = FileNames.Kind(extension) == FileKind.Table;
        bool across = random.Next(2) == 0;
        int naming = isText || extension == ".rds" ? random.Next(6) : 0;
        string Name(int variable) =>
            naming switch
            {
                1 => Regions[variable],
                2 => $"{Labels[variable]}",
                3 => $"ROI_{variable + 1}",
                4 => $"V{variable + 1}",
                _ => $"{variable}",
            };

        // Without headings, only a clock or a count of epochs can be told from data, and only at the edge.
        var extras = Enumerable
            .Range(0, random.Next(naming == 0 ? 2 : 3))
            .Select(_ =>
                Extras[
                    random.Next(
                        naming == 0 ? 10
                        : isText ? 12
                        : 11
                    )
                ]
            )
            .DistinctBy(extra => extra.Heading)
            .ToArray();
        bool trailing = random.Next(3) == 0;
        foreach (var (i, subject) in subjects.Index())
        {
            int[] times = Indices.All(subject.Rows);
            var data = Indices
                .All(subject.Columns)
                .Select(v => (Heading: Name(v), Cells: subject.Column(v).Cast<object>().ToArray()));
            var added = extras.Select(extra => (extra.Heading, Cells: Array.ConvertAll(times, extra.At.Invoke)));
            var lines = (trailing ? data.Concat(added) : added.Concat(data)).ToArray();
            string[] names = naming == 0 ? null : Array.ConvertAll(lines, line => line.Heading);
            Save(_folder.Write($"{folder}/s{i}{extension}", ""), names, [.. lines.Select(line => line.Cells)], across);
        }

        return $"{extension}, across {across}, naming {naming}, trailing {trailing}, [{string.Join(", ", extras.Select(extra => extra.Heading))}]";
    }

    private static void Save(string path, string[] names, object[][] lines, bool across)
    {
        if (FileNames.Kind(path) == FileKind.Table)
        {
            object[][] rows = [.. lines.Select((line, i) => names is null ? line : [names[i], .. line])];
            rows = across ? rows : [.. rows[0].Select((_, t) => Array.ConvertAll(rows, row => row[t]))];
            string delimiter = path.EndsWith(".csv", StringComparison.Ordinal) ? "," : "\t";
            File.WriteAllLines(
                path,
                rows.Select(row =>
                    string.Join(delimiter, row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))
                )
            );
            return;
        }

        var values = Matrix.Create(lines.Length, lines[0].Length, (i, t) =>
            Convert.ToDouble(lines[i][t], CultureInfo.InvariantCulture)
        );
        values = across ? values : values.Transpose();
        switch (FileNames.Kind(path))
        {
            case FileKind.Npy:
                Npy.Write(path, values);
                break;
            case FileKind.Matlab:
                MatFile.Write(path, "data", values);
                break;
            default:
                RWriter.Write(path, null, values, across ? [names, null] : [null, names]);
                break;
        }
    }
}
