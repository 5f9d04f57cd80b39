namespace Cica;

/// <summary>
/// Forced garbage collections. They stop every thread of the process, so they happen only where its owner has set the
/// <see cref="AppContext"/> switch <c>Cica.ForceCollections</c>, as the tool does for its own.
/// </summary>
internal static class Collector
{
    public static bool IsAllowed => AppContext.TryGetSwitch("Cica.ForceCollections", out bool isSet) && isSet;

    public static void Collect()
    {
        if (IsAllowed)
        {
            GC.Collect();
        }
    }

    /// <summary>Also gives the freed memory back to the system.</summary>
    public static void CollectAndShrink()
    {
        if (IsAllowed)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
