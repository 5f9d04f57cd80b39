using System.CommandLine;
using Cica.Client;
using Cica.Grains;
using Cica.Methods;

namespace Cica.Cli;

/// <summary>The options that say where and with what a job runs.</summary>
internal sealed class EngineOptionSet
{
    private readonly Option<int?> _threads = new("--threads") { Description = "Compute threads. [default: every core]", HelpName = "N" };

    private readonly Option<long?> _memory = Parsed.Option<long?>(
        "--memory", "SIZE", "Memory to stay within, such as 4G. [default: 60% of what the machine or its cgroup allows]",
        text => ByteSize.Parse(text, "--memory"));

    private readonly Option<bool> _resume = new("--resume") { Description = "Go on from the checkpoint of an interrupted local run with the same --out." };

    public IEnumerable<Option> All => [_threads, _memory, _resume];

    /// <summary>Starts an embedded silo in the background.</summary>
    /// <param name="parse">The command line.</param>
    /// <param name="terminal">Where to show progress.</param>
    /// <param name="output">The full path of what the command writes, which names its checkpoint.</param>
    /// <param name="cancellation">Stops the starting.</param>
    public Task<Engine> OpenAsync(ParseResult parse, Terminal terminal, string output, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var compute = ComputeOptions.OrDefaults(parse.GetValue(_threads), parse.GetValue(_memory));
        var checkpoint = new LocalCheckpoint(output);
        var client = new CicaClient(new EmbeddedChannel(compute, checkpoint.Folder));
        return Task.FromResult(new Engine(client, compute, checkpoint, parse.GetValue(_resume), terminal));
    }
}
