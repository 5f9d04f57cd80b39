namespace Cica.Methods;

/// <summary>What a job may use.</summary>
/// <param name="Silos">How many silos there are.</param>
/// <param name="Threads">Compute threads on each.</param>
/// <param name="MemoryBytes">Working memory on each, not counting the study's samples.</param>
internal sealed record Resources(int Silos, int Threads, long MemoryBytes);

/// <summary>How a job will run.</summary>
/// <param name="MemoryBytes">The most that it will hold on one silo, not counting the study's samples.</param>
/// <param name="Description">One line for the user.</param>
/// <param name="Seconds">A rough time, where the method can tell.</param>
internal sealed record JobPlan(long MemoryBytes, string Description, double? Seconds = null);
