namespace Cica.Numerics;

/// <summary>The tuning of the products, in one place.</summary>
internal static class BlockSizes
{
    /// <summary>Terms summed in registers at a time. A tile's rows of A at this depth stay in the L1 cache.</summary>
    public const int Depth = 256;

    /// <summary>Bytes in a packed row of B, a multiple of every tile width. The block stays in the L2 cache.</summary>
    public const int PackedRowBytes = 1920;

    /// <summary>Rows of C in one piece of threaded work, at most. Each piece packs B for itself.</summary>
    public const int PieceRows = 2048;

    /// <summary>Multiplications below which waking another thread costs more than it saves.</summary>
    public const long ThreadedWork = 1 << 23;

    public const int CacheLineBytes = 64;
}
