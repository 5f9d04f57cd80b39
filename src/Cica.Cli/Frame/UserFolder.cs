using System.Runtime;

namespace Cica.Cli;

/// <summary>The folder in which cica keeps things between runs: checkpoints, and what speeds up its start.</summary>
internal static class UserFolder
{
    public static string PathOf(string name)
    {
        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(data.Length > 0 ? data : Path.GetTempPath(), "cica", name);
    }

    /// <summary>Lets the runtime compile on a spare core, ahead of need, what the last run of this command had to compile.</summary>
    public static void CompileAhead(string command)
    {
        try
        {
            ProfileOptimization.SetProfileRoot(Directory.CreateDirectory(PathOf("startup")).FullName);
            ProfileOptimization.StartProfile(command);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A read-only home costs a few tenths of a second.
        }
    }
}
