using System.IO.Compression;
using Cica.Numerics;
using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Damaged and outsized files end in a clear message, in little memory.</summary>
public sealed class LimitTests : IDisposable
{
    private const long MostBytes = 300_000_000;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("limit_packed_header_claim/a.nii", "truncated")]
    [InlineData("limit_mat73_shared_cells/a.mat", "shared objects")]
    [InlineData("limit_r_strings/a.rds", "strings")]
    [InlineData("checksum_npz/a.npz", "damaged")]
    [InlineData("npy_structured_message/a.npy", "structured")]
    [InlineData("mat73_bigendian/a.mat", "big-endian")]
    public void A_file_is_refused_for_its_own_fault(string file, string cause) =>
        Assert.Contains(cause, Assert.IsType<InputException>(Inspect(Case(file))).CommandLineMessage);

    [Theory]
    [InlineData("r_workspace_with_used_function/a.RData", "[6,20]")]
    [InlineData("r_base_namespace_code/a.RData", "[6,20]")]
    [InlineData("r_data_table/a.rds", "[20,6]")]
    public void Code_and_pointers_in_a_file_of_R_are_passed_over(string file, string shape) =>
        Assert.Equal(shape, FileFacts.Of(Case(file))["shape"].ToJsonString());

    [Fact]
    public void An_endless_cell_is_refused()
    {
        using (var packed = new GZipStream(File.Create(_folder["a.csv.gz"]), CompressionLevel.Fastest))
        {
            byte[] letters = new byte[1 << 20];
            Array.Fill(letters, (byte)'a');
            for (int megabyte = 0; megabyte < 400; megabyte++)
            {
                packed.Write(letters);
            }
        }

        Assert.Contains("no table", Assert.IsType<InputException>(Inspect(_folder["a.csv.gz"])).CommandLineMessage);
    }

    [Theory]
    [InlineData("mat73_cells/a.mat", 400)]
    [InlineData("analyze_mat_sidecar/a.mat", 100)]
    [InlineData("conn_rois/preprocessing/ROI_Subject001_Condition000.mat", 100)]
    [InlineData("r_workspace_with_used_function/a.RData", 200)]
    [InlineData("r_frame_name_column/a.rds", 200)]
    [InlineData("cifti_volume_affine_ignored/a.dtseries.nii", 200)]
    [InlineData("gifti_timestep_ms_in_info/a.func.gii", 100)]
    [InlineData("nifti_units_metre/a.nii", 200)]
    [InlineData("checksum_npz/a.npz", 100)]
    [InlineData("eeglab_export/rows/sub-01.txt", 100)]
    public void Truncated_and_mutated_files_end_in_a_value_or_a_clear_error(string file, int rounds)
    {
        // Changes to a compressed file would only ever test its checksum.
        using var source = ByteSource.Open(Case(file));
        byte[] original = [.. source.ReadToEnd()];
        var random = new RandomStream(1, file);
        string path = _folder[Path.GetFileName(file)];
        for (int round = 0; round < rounds; round++)
        {
            byte[] bytes = [.. original];
            for (int change = 0; change < 3 * (round % 4); change++)
            {
                int place = random.Next(round % 8 < 4 ? Math.Min(bytes.Length, 2000) : bytes.Length);
                bytes[place] = (byte)(random.Next(3) == 0 ? 0x7f : random.Next(256));
            }

            File.WriteAllBytes(path, round % 4 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            var problem = Inspect(path);
            Assert.True(problem is null or InputException, $"Round {round}: {problem}");
        }
    }

    private static Exception Inspect(string path)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        var problem = Record.Exception(() => FileFacts.Of(path));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.True(allocated < MostBytes, $"{allocated:N0} bytes were allocated: {problem}");
        return problem;
    }
}
