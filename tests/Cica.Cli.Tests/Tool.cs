using System.Diagnostics;
using System.Text.Json;

namespace Cica.Cli.Tests;

/// <summary>What a command did.</summary>
internal sealed record Outcome(int Exit, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Succeeded().Output);

    public Outcome Succeeded()
    {
        Assert.True(Exit == 0, $"Exit {Exit}: {Error}");
        return this;
    }

    /// <summary>Exit 2, and one message that has each of <paramref name="words"/> and no stack trace.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(Exit == 2, $"Exit {Exit}: {Error}");
        Assert.Single(Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", Error);
        Assert.All(words, word => Assert.Contains(word, Error[Error.IndexOf("error: ", StringComparison.Ordinal)..]));
    }
}

/// <summary>The real command line.</summary>
internal static class Tool
{
    /// <summary>Only there to keep a broken test from hanging.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    /// <summary>The tool as it was built, which in a Release build is precompiled.</summary>
    public static string[] Command { get; } = ["dotnet", Built("src/Cica.Cli", "cica.dll")];

    public static string Built(string project, string file) =>
        Path.Combine(
            SharedFiles.Repository,
            project,
            Path.GetRelativePath(
                Path.Combine(SharedFiles.Repository, "tests/Cica.Cli.Tests"),
                AppContext.BaseDirectory
            ),
            file
        );

    /// <summary>Runs a command in this process, which saves a second of start-up.</summary>
    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        var cancellation = TestContext.Current.CancellationToken;
        int exit = Task.Run(() => Program.RunAsync(arguments, output, error, cancellation))
            .WaitAsync(Patience, cancellation)
            .GetAwaiter()
            .GetResult();
        return new Outcome(exit, output.ToString(), error.ToString());
    }

    /// <summary>Starts a command as a process of its own, with its output and error redirected.</summary>
    public static Process Start(IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        StartProgram([.. Command, .. arguments], environment);

    public static Process StartProgram(string[] line, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(line[0], line[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    public static Outcome Finish(this Process process)
    {
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill();
            Assert.Fail($"The command did not end: {error.Result}");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }
}
