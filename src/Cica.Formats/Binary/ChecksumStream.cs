using System.IO.Hashing;

namespace Cica.Formats;

/// <summary>A member of a zip archive, whose checksum the zip library does not test. This does, on reaching its end.</summary>
internal sealed class ChecksumStream(string path, Stream content, uint expected) : ForwardStream
{
    private readonly Crc32 _crc = new();

    public override int Read(Span<byte> buffer)
    {
        int read = content.Read(buffer);
        _crc.Append(buffer[..read]);
        if (read == 0 && !buffer.IsEmpty && _crc.GetCurrentHashAsUInt32() != expected)
        {
            throw FileProblem.Damaged(path, "the checksum of one of its arrays is wrong");
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        content.Dispose();
        base.Dispose(disposing);
    }
}
