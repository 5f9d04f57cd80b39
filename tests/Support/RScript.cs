namespace Cica.Tests;

/// <summary>Independent checks with R.</summary>
internal static class RScript
{
    /// <summary>Runs a script in a folder, and fails if it stops. Skips the test when R is not installed.</summary>
    public static void Run(TempFolder folder, string script)
    {
        using var own = new TempFolder();
        Assert.SkipWhen(
            script.Contains("jsonlite", StringComparison.Ordinal)
                && !Programs.Succeeds("Rscript", "-e", "library(jsonlite)"),
            "R's jsonlite is not installed."
        );
        Programs.Run("Rscript", own.Write("script.R", $"setwd(commandArgs(TRUE)[1])\n{script}"), folder.Root);
    }
}
