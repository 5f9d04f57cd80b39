using System.Diagnostics;

namespace Cica.Tests;

/// <summary>Other programs that some tests need.</summary>
internal static class Programs
{
    /// <summary>The path of the first of these that is installed. Skips the test if none is.</summary>
    public static string Require(params string[] names)
    {
        string[] folders =
        [
            .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator),
            "/usr/sbin",
        ];
        string path = names
            .SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"{names[0]} is not installed.");
        return path;
    }

    public static void Run(string program, params string[] arguments)
    {
        var (exit, error) = Finish(program, arguments);
        Assert.True(exit == 0, $"{program} {string.Join(' ', arguments)}: {error}");
    }

    public static bool Succeeds(string program, params string[] arguments) => Finish(program, arguments).Exit == 0;

    /// <summary>Waits for something that another process is bringing about. The limit only keeps a broken test from hanging.</summary>
    public static void Until(Func<bool> holds, string what)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(100))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), $"Waited in vain for {what}.");
        }
    }

    private static (int Exit, string Error) Finish(string program, string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Require(program), arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        string error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, error);
    }
}
