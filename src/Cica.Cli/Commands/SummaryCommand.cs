using System.CommandLine;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class SummaryCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();

    public SummaryCommand()
        : base(
            "summary",
            "Show a fitted model: its clusters, their members, and the variance explained.",
            "cica summary result -q 5 -r 4"
        )
    {
        Add(_model.Result);
        AddAll(_model.All);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        string path = parse.GetRequiredValue(_model.Result);
        if (StoredResult.IsResultFolder(path) && StoredResult.Open(path) is { Command: not "fit" } other)
        {
            terminal.Print(other);
            return Task.CompletedTask;
        }

        var chosen = _model.Read(parse);
        var fit = chosen.Model.Fit;
        var ids = chosen.Model.Subjects;
        var separation = chosen.Separation;
        var clusters = fit
            .Networks.Select(
                (_, r) =>
                    new
                    {
                        Cluster = r + 1,
                        Size = fit.Members(r).Length,
                        VarianceExplained = fit.ComponentVariance(r).Sum(),
                        ComponentVariance = fit.ComponentVariance(r),
                    }
            )
            .ToArray();
        var subjects = ids.Select(
                (id, i) =>
                    new
                    {
                        Id = id,
                        Cluster = fit.Partition[i],
                        Loss = fit.OwnLoss(i),
                        Margin = fit.Margin(i),
                        VarianceExplained = 1 - (fit.OwnLoss(i) / fit.SumsOfSquares[i]),
                    }
            )
            .ToArray();
        var json = RecordJson.Fields(
            new
            {
                fit.Size,
                fit.Loss,
                fit.VarianceExplained,
                Starts = fit.Starts.Count,
                fit.StartsAtBest,
                fit.Search,
                Clusters = clusters,
                Subjects = subjects,
                Separation = separation is null ? null : SeparationOutput.Json(separation),
            }
        );
        terminal.Print(json, writer =>
        {
            if (separation is not null)
            {
                writer.WriteLine(SeparationText.Verdict(separation, ids.Count));
            }
            else if (fit.Size.Clusters > 1)
            {
                writer.WriteLine(
                    "Whether these clusters are separate groups has not been tested: see 'cica separation'."
                );
            }

            writer.WriteLine(
                $"Q {fit.Size.Components}, R {fit.Size.Clusters}: loss {fit.Loss:0.00000}, {Labels.Percent(fit.VarianceExplained)} of the variance explained."
            );
            writer.WriteLine(
                fit.Search is { } search
                    ? $"{search.DescentsAtBest} of {Phrase.Count(search.Descents, "descent")} reached that loss, and the search {(search.Settled ? "had" : "had not")} settled.\n"
                    : $"{fit.StartsAtBest} of {Phrase.Count(fit.Starts.Count, "start")} reached that loss.\n"
            );
            TextColumns.Write(
                writer,
                ["cluster", "subjects", "explained", "by component"],
                clusters.Select(c =>
                    new[]
                    {
                        $"{c.Cluster}",
                        $"{c.Size}",
                        Labels.Percent(c.VarianceExplained),
                        string.Join(' ', c.ComponentVariance.Select(Labels.Percent)),
                    }
                )
            );
            writer.WriteLine();
            TextColumns.Write(
                writer,
                ["subject", "cluster", "loss", "margin", "explained"],
                subjects
                    .OrderBy(s => s.Cluster)
                    .Select(s =>
                        new[]
                        {
                            s.Id,
                            $"{s.Cluster}",
                            $"{s.Loss:0.000}",
                            Labels.Number(s.Margin, "0.000"),
                            Labels.Percent(s.VarianceExplained),
                        }
                    )
            );
        });
        ClusterwiseWarnings.For(fit).ToList().ForEach(terminal.Warn);
        return Task.CompletedTask;
    }
}
