using System.Runtime.InteropServices;

namespace Cica.Numerics;

/// <summary>Arrays for samples and their products, whose first touch would otherwise cost a fault every 4 KB.</summary>
internal static partial class LargeArray
{
    /// <summary>Smaller than a huge page, since arrays that adjoin can share one.</summary>
    private const int AdvisedBytes = 256 << 10;

    private const int MadvHugePage = 14;

    /// <summary>An array whose every value the caller will write.</summary>
    public static unsafe T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(length);
        if (OperatingSystem.IsLinux() && (long)length * sizeof(T) >= AdvisedBytes)
        {
            // Many Linux systems give huge pages only on request. It is a hint, so a refusal changes nothing.
            fixed (T* first = values)
            {
                nint page = (nint)first & -Environment.SystemPageSize;
                _ = Advise(page, (nint)(first + length) - page, MadvHugePage);
            }
        }

        return values;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
