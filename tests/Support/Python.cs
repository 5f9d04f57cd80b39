using System.Diagnostics;

namespace Cica.Tests;

/// <summary>Independent checks with NumPy, SciPy and nibabel.</summary>
internal static class Python
{
    private static readonly Lazy<string> Interpreter = new(() =>
        new[] { Environment.GetEnvironmentVariable("CICA_TEST_PYTHON"), "/usr/bin/python3", "python3" }.FirstOrDefault(
            HasPackages
        )
    );

    /// <summary>Runs a script and returns what it printed. Skips the test when no Python has the packages.</summary>
    public static string Run(string script, params string[] arguments)
    {
        Assert.SkipWhen(Interpreter.Value is null, "No Python with nibabel, SciPy and h5py was found.");
        var (exit, output, error) = Start(Interpreter.Value, ["-c", script, .. arguments]);
        Assert.True(exit == 0, error);
        return output;
    }

    private static bool HasPackages(string interpreter)
    {
        try
        {
            return interpreter is not null && Start(interpreter, ["-c", "import h5py, nibabel, scipy"]).Exit == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    private static (int Exit, string Output, string Error) Start(string interpreter, string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(interpreter, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }
}
