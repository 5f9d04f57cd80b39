using MiniExcelLibs;
using static Cica.Formats.Tests.Loading;

namespace Cica.Formats.Tests;

/// <summary>Tables of participants as people keep them.</summary>
public sealed class ParticipantTableTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("101 96 -9999 120", "", "101 96 n/a 120", "-9999")]
    [InlineData("R L -9999 R", "", "R L n/a R", "-9999")]
    [InlineData("21 999 35 28", "", "21 n/a 35 28", "999")]
    [InlineData("850 999 1200 700", "", "850 999 1200 700", null)]
    [InlineData("-120 -99 40 -60", "", "-120 -99 40 -60", null)]
    [InlineData("-1 1 -1 1", "", "-1 1 -1 1", null)]
    [InlineData("3 5 99 4", "", "3 5 99 4", "--missing")]
    [InlineData("3 5 99.0 unknown", "99,unknown", "3 5 n/a n/a", null)]
    [InlineData("101 96 -9999 120", "none", "101 96 -9999 120", null)]
    [InlineData("70 71 73 89+ 85", "", "70 71 73 n/a 85", "'89+' (line 5)")]
    [InlineData("1 2 control control 1 2", "", "1 2 control control 1 2", null)]
    [InlineData("M m male F Female F M", "", "M M M F F F M", "'m', 'male' as 'M'")]
    [InlineData("Zu\u0308rich Z\u00fcrich Bern", "", "Z\u00fcrich Z\u00fcrich Bern", null)]
    [InlineData("AA Aa aa AA", "", "AA Aa aa AA", null)]
    public void A_column_is_read_as_it_was_meant(string cells, string missing, string expected, string? warning)
    {
        var lines = cells.Split(' ').Select((cell, row) => $"sub-{row}\t{cell}\n");
        string path = _folder.Write("p.tsv", "participant_id\tx\n" + string.Concat(lines));

        var table = TextTable.ReadParticipants(path, missing.Split(',', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(expected, string.Join(' ', table.Rows.Select(row => row[1])));
        Assert.Equal(warning is null ? 0 : 1, table.Warnings(1).Count);
        Assert.All(table.Warnings(1), text => Assert.Contains(warning, text));
    }

    [Theory]
    [InlineData("sub-01 sub-pat06", "sub-01 sub-06", "0 -1")]
    [InlineData("sub-01 sub-06b", "sub-01 sub-06", "0 -1")]
    [InlineData("sub-01 sub-06", "sub-01 sub-pat06", "0 -1")]
    [InlineData("sub-1 sub-11", "sub-1 sub-111", "0 -1")]
    [InlineData("pat01 con01 con02", "1 2", "-1 -1 1")]
    [InlineData("student01 student02", "2 1", "1 0")]
    [InlineData("sub-01_ses-2 sub-02_ses-1", "2 1", "1 0")]
    [InlineData("KKI_0050772 Leuven_1_0050683", "50683 50772", "1 0")]
    [InlineData("sfnwmrda0090001 sfnwmrda0090002", "90002 90001", "1 0")]
    public void An_id_that_only_resembles_another_is_not_joined_to_it(string ids, string cells, string rows) =>
        Assert.Equal(rows, string.Join(' ', IdMatching.Match(ids.Split(' '), cells.Split(' '))));

    [Fact]
    public void One_Western_byte_does_not_garble_UTF_8_and_another_code_page_gets_a_warning()
    {
        File.WriteAllBytes(_folder["mixed.csv"], [.. "id,site\nMüller,Zürich\nMöller,Z"u8, 0xfc, .. "rich\n"u8]);
        File.WriteAllBytes(_folder["cyrillic.csv"], [.. "id,site\na,"u8, 0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0]);

        Assert.Equal(["Möller", "Zürich"], TextTable.Read(_folder["mixed.csv"]).Rows[1]);
        Assert.Contains("UTF-8", Assert.Single(TextTable.Read(_folder["cyrillic.csv"]).Warnings()));
    }

    [Fact]
    public void A_table_without_ids_is_refused()
    {
        var table = TextTable.ReadParticipants(Case("participants_no_id_column/participants.csv"));

        Assert.Contains(
            "no column holds",
            Assert.Throws<InputException>(() => table.Join(["sub-01", "sub-02"])).CommandLineMessage
        );
    }

    [Fact]
    public void A_workbook_gives_its_first_table_and_names_the_others()
    {
        var sheets = new Dictionary<string, object>
        {
            ["Read me"] = new[] { new { About = "The study's participants" } },
            ["People"] = new[]
            {
                new
                {
                    id = "sub-01",
                    iq = 101.5,
                    scanned = new DateTime(2020, 3, 1),
                },
                new
                {
                    id = "sub-02",
                    iq = -9999.0,
                    scanned = new DateTime(2021, 12, 24),
                },
            },
            ["Old"] = new[] { new { id = "sub-09", iq = 90 } },
        };
        MiniExcel.SaveAs(_folder["p.xlsx"], sheets);

        var table = TextTable.ReadParticipants(_folder["p.xlsx"]);

        Assert.Equal(["id", "iq", "scanned"], table.Header);
        Assert.Equal(
            ["sub-01 101.5 2020-03-01", "sub-02 n/a 2021-12-24"],
            table.Rows.Select(row => string.Join(' ', row))
        );
        Assert.Contains("'Old'", Assert.Single(table.Warnings()));
    }

    [Fact]
    public void A_workbook_can_be_a_manifest_and_a_damaged_one_is_named()
    {
        MiniExcel.SaveAs(_folder["list.xlsx"], new[] { new { file = Case("manifest_tr_ms/a.nii"), id = "anna" } });
        File.WriteAllBytes(_folder["cut.xlsx"], File.ReadAllBytes(_folder["list.xlsx"])[..900]);

        Assert.Equal(["anna"], Load(_folder["list.xlsx"]).Ids);
        Assert.Contains("cut.xlsx", Refusal(_folder["cut.xlsx"]));
    }
}
