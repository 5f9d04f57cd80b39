using Cica.Numerics;

namespace Cica.Methods.Multiview;

/// <summary>The random choices of a search.</summary>
internal interface IDraws
{
    /// <summary>The order in which to visit some items.</summary>
    int[] Order(int count);

    /// <summary>Labels from the Chinese restaurant process, numbered by first member.</summary>
    int[] Partition(int count, double concentration);
}

/// <inheritdoc/>
internal sealed class Draws(RandomStream random) : IDraws
{
    public int[] Order(int count) => random.Permutation(count);

    // Joining a group in proportion to its size is the same as following an earlier item chosen at random.
    public int[] Partition(int count, double concentration)
    {
        var labels = new int[count];
        for (int item = 0, groups = 0; item < count; item++)
        {
            double place = random.Uniform() * (item + concentration);
            labels[item] = place < item ? labels[(int)place] : groups++;
        }

        return labels;
    }
}
