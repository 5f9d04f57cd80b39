namespace Cica.Tests;

/// <summary>Properties over seeded inputs. Every run tries the same seeds, and a failure names its own.</summary>
internal static class Seeds
{
    public static void ForEach(Action<int> property, int count) => Assert.All(Enumerable.Range(1, count), property);
}
