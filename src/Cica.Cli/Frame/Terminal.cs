using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>Results go to standard output; notes, progress, warnings and errors to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool json, bool quiet)
{
    private readonly ProgressLine _progress = new(error, live: error == Console.Error && !Console.IsErrorRedirected);
    private readonly HashSet<string> _warned = [];

    /// <summary>Prints a result: as JSON with --json, otherwise in words.</summary>
    public void Print(JsonNode asJson, Action<TextWriter> inWords)
    {
        EndProgress();
        if (json)
        {
            using var stream = new MemoryStream();
            using var writer = new Utf8JsonWriter(
                stream,
                new()
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            );
            asJson.WriteTo(writer);
            writer.Flush();
            output.Write($"{Encoding.UTF8.GetString(stream.ToArray())}\n");
        }
        else
        {
            inWords(output);
        }
    }

    /// <summary>Prints an answer and its warnings.</summary>
    public void Print(IPrintable answer)
    {
        Print(answer.ToJson(), answer.WriteSummary);
        Warn(answer.Warnings);
    }

    /// <summary>Prints a result folder's summary and warnings, and where it is.</summary>
    public void Print(SavedResult result, Action<TextWriter>? afterSummary = null)
    {
        Print(result.ToJson(), writer =>
        {
            result.WriteSummary(writer);
            afterSummary?.Invoke(writer);
            writer.WriteLine();
            writer.WriteLine(
                result.ReportPath is { } report
                    ? $"The result is in {result.Folder}. Open {report} to see it."
                    : $"The result is in {result.Folder}."
            );
        });
        Warn(result.Warnings);
    }

    public void Note(string text)
    {
        if (!quiet)
        {
            Say(text);
        }
    }

    /// <summary>Says a warning once, however often it comes up.</summary>
    public void Warn(string text)
    {
        if (_warned.Add(text))
        {
            Say($"warning: {text}");
        }
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Warn(warning);
        }
    }

    public void Fail(string text) => Say($"error: {text}");

    /// <summary>Shows that <paramref name="done"/>, from 0 to 1, of a stage is done. Any thread may call it.</summary>
    public void Progress(string stage, double done)
    {
        if (!quiet)
        {
            _progress.Show(stage, done);
        }
    }

    public void EndProgress() => _progress.Clear();

    /// <summary>A progress receiver that, unlike <see cref="Progress{T}"/>, cannot report after the work has ended.</summary>
    public IProgress<T> Reporter<T>(Func<T, (string? Stage, double Done)> read) => new Relay<T>(this, read);

    private void Say(string text)
    {
        EndProgress();
        error.WriteLine(string.Join('\n', text.Split('\n').Select(TextColumns.Printable)));
    }

    private sealed class Relay<T>(Terminal terminal, Func<T, (string? Stage, double Done)> read) : IProgress<T>
    {
        public void Report(T value)
        {
            if (read(value) is ({ } stage, var done))
            {
                terminal.Progress(stage, done);
            }
        }
    }
}
