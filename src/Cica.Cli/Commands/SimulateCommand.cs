using System.CommandLine;

namespace Cica.Cli;

internal sealed class SimulateCommand : Command
{
    public SimulateCommand()
        : base("simulate", "Write a simulated study with its truth, for one of the methods.")
    {
        foreach (var type in typeof(Program).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(SimulationCommand)) && !type.IsAbstract))
        {
            Add((Command)Activator.CreateInstance(type)!);
        }
    }
}
