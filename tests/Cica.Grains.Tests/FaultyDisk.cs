namespace Cica.Grains.Tests;

/// <summary>A disk that fails on demand. Each hook is given the path, and may throw, wait or change the file.</summary>
internal sealed class FaultyDisk : Disk
{
    public Action<string> BeforeRead { get; set; }

    public Action<string> BeforeWrite { get; set; }

    public Action<string> AfterWrite { get; set; }

    public static IOException Full() => new("No space left on device");

    /// <summary>A hook that throws for paths with <paramref name="part"/> in them, the first few times.</summary>
    public static Action<string> Failing(string part, int times = int.MaxValue) =>
        path =>
        {
            if (path.Contains(part, StringComparison.Ordinal) && Interlocked.Decrement(ref times) >= 0)
            {
                throw Full();
            }
        };

    /// <summary>Changes one byte, at a share of the file's length.</summary>
    public static void Damage(string path, double at = 0.9)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        long offset = (long)(at * RandomAccess.GetLength(file));
        var one = new byte[1];
        RandomAccess.Read(file, one, offset);
        one[0] ^= 0x10;
        RandomAccess.Write(file, one, offset);
    }

    public void Heal()
    {
        BeforeRead = null;
        BeforeWrite = null;
        AfterWrite = null;
    }

    public override Stream OpenRead(string path)
    {
        BeforeRead?.Invoke(path);
        return base.OpenRead(path);
    }

    public override void Write(string path, Action<Stream> write, bool flush = true)
    {
        BeforeWrite?.Invoke(path);
        base.Write(path, write, flush);
        AfterWrite?.Invoke(path);
    }

    public override void WriteAt(string path, long offset, byte[] bytes)
    {
        BeforeWrite?.Invoke(path);
        base.WriteAt(path, offset, bytes);
        AfterWrite?.Invoke(path);
    }
}
