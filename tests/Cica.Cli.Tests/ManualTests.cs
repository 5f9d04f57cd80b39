using System.Text.RegularExpressions;

namespace Cica.Cli.Tests;

/// <summary>The manual's examples, run as they are written. scripts/try-packages.sh runs those that begin with dotnet.</summary>
public partial class ManualTests : Scratch
{
    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Path.Combine(SharedFiles.Repository, "docs"), "*.md")
                .Select(file => $"docs/{Path.GetFileName(file)}")
                .Append("README.md")
                .Where(page => Blocks(page, "sh").Any()),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_s_commands_work_in_an_empty_folder(string page)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The examples are for a POSIX shell.");
        Folder.Copy(Path.Combine(SharedFiles.Repository, "silo-config"), "silo-config");
        string tool = Folder.Write(
            "bin/cica",
            $"#!/bin/sh\nexec {string.Join(' ', Tool.Command.Select(word => $"'{word}'"))} \"$@\"\n"
        );
        Programs.Run("chmod", "+x", tool);

        // The trap ends any silo that the page left running.
        using var shell = Tool.StartProgram(
            [
                Programs.Require("bash"),
                "-euc",
                $"trap 'kill $(jobs -p) 2>/dev/null || true' EXIT; cd '{Folder.Root}'; set -x\n{string.Concat(Blocks(page, "sh"))}",
            ],
            ("PATH", $"{Folder["bin"]}:{Environment.GetEnvironmentVariable("PATH")}"),
            ("CICA_SiloPort", $"{Cluster.FreePort()}"),
            ("CICA_GatewayPort", $"{Cluster.FreePort()}")
        );

        Assert.NotEmpty(shell.Finish().Succeeded().Output);
        foreach (string script in Blocks(page, "python"))
        {
            Assert.NotEmpty(Python.Run($"import os, sys; os.chdir(sys.argv[1])\n{script}", Folder.Root));
        }

        foreach (string script in Blocks(page, "r"))
        {
            RScript.Run(Folder, script);
        }
    }

    [Fact]
    public void Every_link_between_pages_leads_somewhere() =>
        Assert.All(
            Directory
                .GetFiles(Path.Combine(SharedFiles.Repository, "docs"), "*.md")
                .Concat(Directory.GetFiles(SharedFiles.Repository, "*.md"))
                .SelectMany(
                    page => Link().Matches(File.ReadAllText(page)),
                    (page, link) =>
                        (
                            Target: link.Groups[1].Length == 0
                                ? page
                                : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value),
                            Heading: link.Groups[2].Value
                        )
                ),
            link =>
                Assert.True(
                    Path.Exists(link.Target)
                        && (
                            link.Heading == ""
                            || File.ReadLines(link.Target)
                                .Any(line =>
                                    line.TrimStart('#', ' ')
                                        .Replace(' ', '-')
                                        .Equals(link.Heading, StringComparison.OrdinalIgnoreCase)
                                )
                        ),
                    $"{link}"
                )
        );

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(
                File.ReadAllText(Path.Combine(SharedFiles.Repository, page)),
                $"(?s)```{language}\n(?!dotnet)(.*?)```"
            )
            .Select(block => block.Groups[1].Value);

    [GeneratedRegex(@"\]\((?!https:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
