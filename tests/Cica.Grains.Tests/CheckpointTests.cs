using Cica.Methods;

namespace Cica.Grains.Tests;

public class CheckpointTests : StoreTest
{
    private readonly FaultyDisk _disk = new();

    [Fact]
    public void The_checksum_is_that_of_RFC_3720()
    {
        Assert.Equal(0xE3069283, Crc32C.Of("123456789"u8));
        Assert.Equal(0x8A9136AA, Crc32C.Of(new byte[19], before: Crc32C.Of(new byte[13])));
    }

    [Fact]
    public void Whichever_byte_is_damaged_no_wrong_value_is_recalled_and_other_files_still_count()
    {
        Save(("first", 1.5));
        string part = Assert.Single(Directory.GetFiles(Store.Root, "*.msgpack"));
        Save(("second", 2.5));

        foreach (string path in (string[])[part, Store["origin.cica"]])
        {
            byte[] whole = File.ReadAllBytes(path);
            for (int index = 0; index < whole.Length; index++)
            {
                byte[] damaged = [.. whole];
                damaged[index] ^= 0x04;
                File.WriteAllBytes(path, damaged);

                var checkpoint = Open();

                Assert.True(!checkpoint.TryRecall("first", out double first) || first == 1.5);
                Assert.True(checkpoint.TryRecall("second", out double second) && second == 2.5);
            }

            File.WriteAllBytes(path, whole);
        }
    }

    [Fact]
    public void The_work_of_other_options_is_not_recalled_even_if_the_origin_is_lost()
    {
        Save(("key", 1.5));
        Assert.False(Open(seed: 2).HasWork);

        File.Delete(Store["origin.cica"]);

        Assert.False(Open(seed: 2).HasWork);
        Assert.True(Open().HasWork);
    }

    [Fact]
    public void What_a_flush_could_not_save_the_next_one_does()
    {
        var checkpoint = Open();
        checkpoint.Remember("key", 1.5);
        _disk.BeforeWrite = FaultyDisk.Failing("");
        Assert.Throws<IOException>(() => checkpoint.Flush());
        _disk.Heal();

        Assert.True(checkpoint.Flush());

        Assert.True(Open().TryRecall("key", out double value) && value == 1.5);
        checkpoint.Remember("key", 1.5);
        Assert.False(checkpoint.Flush());
    }

    [Fact]
    public void Files_are_merged_and_the_latest_value_of_a_key_wins()
    {
        const int Flushes = (2 * Checkpoint.PartsToMerge) + 5;
        var checkpoint = Open();
        for (int flush = 0; flush < Flushes; flush++)
        {
            checkpoint.Remember($"{flush}", flush);
            checkpoint.Remember("latest", flush);
            checkpoint.Flush();
        }

        var reopened = Open();

        Assert.InRange(Directory.GetFiles(Store.Root, "*.msgpack").Length, 1, Checkpoint.PartsToMerge);
        Assert.All(Enumerable.Range(0, Flushes), flush =>
            Assert.True(reopened.TryRecall($"{flush}", out int value) && value == flush)
        );
        Assert.True(reopened.TryRecall("latest", out int latest) && latest == Flushes - 1);
    }

    [Fact]
    public void An_entry_of_another_shape_is_missing()
    {
        Save(("key", 1.5));

        Assert.False(Open().TryRecall("key", out Matrix _));
    }

    private Checkpoint Open(long seed = 1) =>
        new(Store.Root, new(new CheckpointOrigin(["subject"], Analysis with { Seed = seed })), _disk);

    private void Save((string Key, double Value) entry)
    {
        var checkpoint = Open();
        checkpoint.Remember(entry.Key, entry.Value);
        checkpoint.Flush();
    }
}
