using System.CommandLine;
using System.Text.Json.Nodes;
using Cica.Client;
using Cica.Contracts;
using Cica.Methods;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class JobsCommand : Command
{
    public JobsCommand()
        : base("jobs", "List, watch, cancel, retry, fetch and remove the jobs that silos run, and show those silos.")
    {
        Add(
            new ListCommand("list", "List the jobs.", async (client, terminal, cancellation) =>
                Print(terminal, await client.ListJobsAsync(cancellation))
            )
        );
        Add(new ListCommand("silos", "Show the silos.", ListSilosAsync));
        Add(
            new JobCommand("status", "Show where a job stands.", async (job, terminal, cancellation) =>
                Print(terminal, await job.GetStatusAsync(cancellation))
            )
        );
        Add(
            new JobCommand(
                "watch",
                "Show a job's progress until it ends. An interrupt leaves the job running.",
                WatchAsync
            )
        );
        Add(new FetchCommand());
        Add(new JobCommand("cancel", "Stop a job and free its cores.", async (job, terminal, cancellation) =>
            {
                await job.CancelAsync(cancellation);
                Print(terminal, await job.GetStatusAsync(cancellation));
            }));
        Add(new JobCommand("retry", "Go on with a failed or cancelled job from its checkpoint.", RetryAsync));
        Add(
            new JobCommand(
                "remove",
                "Delete a job, its result, and the stored subjects that no other job uses.",
                async (job, terminal, cancellation) =>
                {
                    await job.GetStatusAsync(cancellation);
                    await job.RemoveAsync(cancellation);
                    terminal.Print(new JsonObject { ["removed"] = job.Id }, writer =>
                        writer.WriteLine($"Removed job {job.Id}.")
                    );
                }
            )
        );
    }

    private static void Print(Terminal terminal, JobStatus job) => Print(terminal, [job], Fields(job));

    private static void Print(Terminal terminal, IReadOnlyList<JobStatus> jobs) =>
        Print(terminal, jobs, new JsonArray([.. jobs.Select(Fields)]));

    private static JsonObject Fields(JobStatus job)
    {
        var fields = Json.Fields(job);
        fields.Remove("has_ended");
        return fields;
    }

    private static void Print(Terminal terminal, IReadOnlyList<JobStatus> jobs, JsonNode json) =>
        terminal.Print(json, writer =>
            TextColumns.Write(
                writer,
                ["job", "command", "state", "submitted", "progress"],
                jobs.Select(job =>
                    new[]
                    {
                        job.Id,
                        job.Command,
                        job.State.ToString().ToLowerInvariant(),
                        $"{job.Submitted.ToLocalTime():yyyy-MM-dd HH:mm}",
                        job.Error ?? (job.Stage is null ? "" : $"{job.Stage} {100 * job.StageDone:0}%"),
                    }
                )
            )
        );

    private static async Task ListSilosAsync(CicaClient client, Terminal terminal, CancellationToken cancellation)
    {
        var silos = await client.ListSilosAsync(cancellation);
        terminal.Print(new JsonArray([.. silos.Select(Json.Fields)]), writer =>
            TextColumns.Write(
                writer,
                ["silo", "version", "threads", "memory", "in use", "at work", "done"],
                silos.Select(silo =>
                    new[]
                    {
                        silo.Address,
                        silo.Version,
                        $"{silo.Threads}",
                        ByteSize.Format(silo.MemoryBytes),
                        ByteSize.Format(silo.HeapBytes),
                        $"{silo.PendingWork}",
                        $"{silo.CompletedWork}",
                    }
                )
            )
        );
    }

    private static async Task WatchAsync(Job job, Terminal terminal, CancellationToken cancellation)
    {
        await job.WaitAsync(terminal.Reporter<JobStatus>(Engine.Stage), cancellation);
        Print(terminal, await job.GetStatusAsync(cancellation));
    }

    private static async Task RetryAsync(Job job, Terminal terminal, CancellationToken cancellation)
    {
        var before = await job.GetStatusAsync(cancellation);
        var after = await job.RetryAsync(cancellation);
        if (!before.HasEnded || after.Ended == before.Ended)
        {
            terminal.Note(
                $"Job {job.Id} is {after.State.ToString().ToLowerInvariant()}, so there is nothing to try again."
            );
        }

        Print(terminal, after);
    }

    private abstract class ConnectedCommand : CicaCommand
    {
        private readonly Option<string> _connect = EngineOptionSet.Connect(required: true);

        protected ConnectedCommand(string name, string description, bool ofJob)
            : base(name, description, $"cica jobs {name}{(ofJob ? " 3fa9c2d41b07" : "")} --connect silos.json")
        {
            AddAll(_connect);
            if (ofJob)
            {
                Add(Id);
            }
        }

        protected Argument<string> Id { get; } = new("JOB") { Description = "The id that --detach printed." };

        protected Task<CicaClient> ConnectAsync(ParseResult parse, CancellationToken cancellation) =>
            CicaClient.ConnectAsync(parse.GetRequiredValue(_connect), cancellation);
    }

    private sealed class ListCommand(
        string name,
        string description,
        Func<CicaClient, Terminal, CancellationToken, Task> run
    ) : ConnectedCommand(name, description, ofJob: false)
    {
        protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
        {
            await using var client = await ConnectAsync(parse, cancellation);
            await run(client, terminal, cancellation);
        }
    }

    private sealed class JobCommand(string name, string description, Func<Job, Terminal, CancellationToken, Task> run)
        : ConnectedCommand(name, description, ofJob: true)
    {
        protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
        {
            await using var client = await ConnectAsync(parse, cancellation);
            await run(client.GetJob(parse.GetRequiredValue(Id)), terminal, cancellation);
        }
    }

    private sealed class FetchCommand : ConnectedCommand
    {
        private readonly OutputOptionSet _output = new("cica-JOB");
        private readonly ReportOptionSet _report = new();

        public FetchCommand()
            : base("fetch", "Wait for a job, and write its result folder.", ofJob: true) =>
            AddGroups(
                new OptionGroup(OptionTopic.Everyday, _output.All),
                new OptionGroup(OptionTopic.Report, _report.All)
            );

        protected override async Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
        {
            string id = parse.GetRequiredValue(Id);
            var destination = _output.Read(parse, $"cica-{id}");
            var saving = new SaveOptions { Report = _report.Read(parse) };
            await using var client = await ConnectAsync(parse, cancellation);
            var progress = terminal.Reporter<JobStatus>(Engine.Stage);
            var outcome = await client.GetJob(id).FetchOutcomeAsync(progress, cancellation);
            terminal.Print(await outcome.SaveAsync(destination, saving, cancellation));
        }
    }
}
