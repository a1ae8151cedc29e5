using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Json.Schema;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Cli.Commands;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Reports;

namespace PixelBridge.Service.Tests;

/// <summary>What ships beside the code is held to the code.</summary>
public partial class DocumentTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(ConfigSchema.Text());

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md").Append(Repository.PathOf("README.md"));

    private static IEnumerable<(string Page, string Target, string Anchor)> Links =>
        from page in Pages
        from link in LocalLink().Matches(ProseOf(page))
        let file = link.Groups["file"].Value
        select (page, Path.GetFullPath(file == "" ? page : Path.Join(Path.GetDirectoryName(page), file)), link.Groups["anchor"].Value);

    [Fact]
    public void Every_example_and_every_config_in_the_docs_loads_and_fits_the_schema()
    {
        var files = Directory
            .GetFiles(Repository.PathOf("examples"))
            .Append(Repository.PathOf("deploy/pixelbridge.json"))
            .Select(File.ReadAllText);
        var blocks = Pages
            .SelectMany(page => ConfigBlock().Matches(File.ReadAllText(page)))
            .Select(match => match.Groups[1].Value)
            .ToArray();
        Assert.NotEmpty(blocks);
        Assert.All(
            files.Concat(blocks),
            text =>
            {
                Assert.Empty(PlanOf(text).Warnings);
                Assert.True(FitsSchema(text));
            }
        );
    }

    [Fact]
    public void The_shipped_schema_is_the_readers()
    {
        Assert.True(
            ConfigSchema.Text() == Read("deploy/pixelbridge.schema.json"),
            "Run: pixelbridge schema > deploy/pixelbridge.schema.json"
        );
        Assert.True(FitsSchema(Read("tests/PixelBridge.Service.Tests/Formats/version-1.json")));
        Assert.All(
            ["'pixles': 1", "'pixels': 0", "'pixels': 1, 'speed': 'slow'", "'pixels': 1, 'device': '/dev/sda'"],
            output => Assert.False(FitsSchema(ConfigOf("", output)))
        );
    }

    [Fact]
    public void Every_key_is_documented_and_in_the_format_fixture()
    {
        var keys = SchemaKey().Matches(ConfigSchema.Text()).Select(match => match.Groups[1].Value).Distinct().ToArray();
        Assert.Contains("zigzag", keys);
        Assert.All(keys, key => Assert.Contains($"`{key}`", Read("docs/configuration.md")));
        Assert.All(keys, key => Assert.Contains($"\"{key}\"", Read("tests/PixelBridge.Service.Tests/Formats/version-1.json")));
    }

    [Fact]
    public void The_chip_table_in_the_docs_is_the_catalogues()
    {
        var (gapless, gapped) = (
            ChipTable.Rows(new Board(BoardFamily.Pi4, "").Bus(0)).Select(row => row.Cells()),
            ChipTable.Rows(new Board(BoardFamily.Pi5, "").Bus(0)).Select(row => row.Cells())
        );
        var rows = gapless.Zip(
            gapped,
            (row, pi5) => $"| {string.Join(" | ", [.. row[..5], $"{row[5]} / {row[6]}", $"{pi5[5]} / {pi5[6]}", .. row[7..]])} |\n"
        );
        Assert.Contains($"|---|\n{string.Concat(rows)}\n", Read("docs/chips.md"));
    }

    [Fact]
    public void Every_command_and_option_is_in_the_man_page()
    {
        var page = Read("deploy/pixelbridge.1").Replace("\\-", "-");
        Assert.All(
            CommandLine.Root().Subcommands,
            command =>
            {
                Assert.Contains($"\\fB{command.Name}\\fR", page);
                Assert.All(command.Options, option => Assert.Contains(option.Name, page));
            }
        );
    }

    [Fact]
    public void Links_in_the_docs_lead_only_to_what_is_packaged()
    {
        Assert.Contains("for file in README.md docs/* examples/*; do", Read("deploy/package"));
        string[] folders = [Repository.PathOf("docs"), Repository.PathOf("examples")];
        string[] packaged = [Repository.PathOf("README.md"), .. folders, .. folders.SelectMany(Directory.GetFiles)];
        Assert.NotEmpty(Links);
        Assert.All(Links, link => Assert.Contains(link.Target, packaged.Select(path => Path.GetFullPath(path))));
    }

    [Fact]
    public void Anchors_in_the_docs_name_headings()
    {
        var links = Links.Where(link => link.Anchor != "").ToArray();
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.Contains(link.Anchor, AnchorsOf(link.Target)));
    }

    [Fact]
    public void The_xlights_file_promises_no_upload()
    {
        var names = XDocument
            .Parse(Read("deploy/xlights/pixelbridge.xcontroller"))
            .Descendants()
            .Select(element => element.Name.LocalName)
            .ToArray();
        Assert.Contains("MaxPixelPort", names);
        Assert.DoesNotContain(names, name => name.Contains("Upload") || name == "ConfigDriver");
    }

    private static string Read(string path) => File.ReadAllText(Repository.PathOf(path));

    private static string ProseOf(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    /// <summary>GitHub's rule: lower case, with no punctuation and a hyphen for each space.</summary>
    private static IEnumerable<string> AnchorsOf(string page) =>
        Heading()
            .Matches(ProseOf(page))
            .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private static bool FitsSchema(string text) =>
        Schema
            .Evaluate(
                JsonDocument.Parse(text, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }).RootElement
            )
            .IsValid;

    [GeneratedRegex("```jsonc\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ConfigBlock();

    [GeneratedRegex("\"([$\\w]+)\": \\{\\s+\"description\"")]
    private static partial Regex SchemaKey();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
