using System.Text.RegularExpressions;

namespace PixelBridge.Service.Tests;

/// <summary>Data goes one way, and so do the folders of each project.</summary>
public sealed class LayeringTests
{
    private const string Service = "PixelBridge.Service";

    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] Layers = ["Platform", "Config", "Shows", "Runtime", "Diagnostics", "Remote", "Cli"];

    [Fact]
    public void The_service_has_only_its_layers_and_each_uses_only_those_before_it()
    {
        var code = CodeByFolder(Service);
        Assert.Equal(Layers.Order(), code.Keys.Order());
        Assert.Empty(UsesAgainstTheOrder(Service, Layers, code));
    }

    [Fact]
    public void A_use_of_a_later_layer_is_found()
    {
        var code = new Dictionary<string, string>
        {
            ["A"] = "using P.C.Inner; internal class One;",
            ["B"] = "using P.A; internal class Two(C.Inner.Three Three);",
            ["C"] = "using P.A; using P.B; internal enum Three;",
        };
        Assert.Equal(["A uses C", "B uses C"], UsesAgainstTheOrder("P", ["A", "B", "C"], code));
    }

    [Theory]
    [InlineData("PixelBridge.Protocol")]
    [InlineData("PixelBridge.Output")]
    [InlineData(Service)]
    [InlineData($"{Service}/Platform")]
    [InlineData($"{Service}/Config")]
    [InlineData($"{Service}/Shows")]
    [InlineData($"{Service}/Runtime")]
    [InlineData($"{Service}/Diagnostics")]
    [InlineData($"{Service}/Cli")]
    public void No_folder_leads_back_to_itself(string parent)
    {
        var code = CodeByFolder(parent);
        Assert.True(code.Count >= 3);
        Assert.Empty(Cycles(parent.Replace('/', '.'), code));
    }

    [Fact]
    public void A_cycle_is_found_through_a_using_a_qualified_name_and_a_third_folder()
    {
        var code = new Dictionary<string, string>
        {
            ["A"] = "using P.B; internal class One;",
            ["B"] = "internal record struct Two(C.Three Three);",
            ["C"] = "using static P.A.One; internal enum Three;",
            ["D"] = "using P.A; internal class Four(Thing A) { int Size => A.Length; }",
        };
        Assert.Equal(["A -> B -> C -> A", "B -> C -> A -> B", "C -> A -> B -> C"], Cycles("P", code));
    }

    /// <summary>
    /// Readers get snapshots, and actions go to the control service.
    /// </summary>
    [Fact]
    public void Neither_diagnostics_nor_routes_can_reach_into_the_running_engine()
    {
        var code = CodeByFolder(Service);
        var engine = new Regex(
            @"[(, ](Bridge|ShowRunner|BoxChooser|OutputChooser|ShowPlayer|Receiver|ReceiveLoop|LiveOutput)\?? [a-z_A-Z]\w*(?=[,);]| [={])"
        );
        Assert.Matches(engine, code["Runtime"]);
        Assert.All(
            ["Diagnostics", "Remote"],
            layer => Assert.Empty(engine.Matches(WithoutComments(code[layer])).Select(match => match.Value))
        );
    }

    private static string WithoutComments(string code) => Regex.Replace(code, "^ *//.*$", "", RegexOptions.Multiline);

    private static Dictionary<string, string> CodeByFolder(string parent) =>
        Directory
            .GetDirectories(Repository.PathOf($"src/{parent}"))
            .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
            .ToDictionary(
                folder => Path.GetFileName(folder),
                folder => string.Concat(Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText))
            );

    private static IEnumerable<string> UsesAgainstTheOrder(string root, string[] order, Dictionary<string, string> code) =>
        order.SelectMany(
            (folder, place) =>
                order.Skip(place + 1).Where(later => Uses(root, code, folder, later)).Select(later => $"{folder} uses {later}")
        );

    /// <summary>A folder uses another by a using directive, or by a name that is qualified with it.</summary>
    private static bool Uses(string root, Dictionary<string, string> code, string folder, string other)
    {
        var types = Regex
            .Matches(code[other], @"internal [a-z ]*(?:class|struct|record|enum|interface) ([A-Z]\w*)")
            .Select(type => type.Groups[1].Value);
        var qualifiedName = $@"(?<![\w.]){other}\.(\w+\.)?({string.Join('|', types)})\b";
        return Regex.IsMatch(WithoutComments(code[folder]), $@"\b{Regex.Escape(root)}\.{other}\b|{qualifiedName}");
    }

    private static IEnumerable<string> Cycles(string root, Dictionary<string, string> code)
    {
        var uses = code.Keys.ToDictionary(
            folder => folder,
            folder => code.Keys.Where(other => other != folder && Uses(root, code, folder, other)).ToArray()
        );
        return code.Keys.Select(folder => PathBack([folder], [])).OfType<string>();

        string? PathBack(string[] path, HashSet<string> seen) =>
            uses[path[^1]].Contains(path[0])
                ? string.Join(" -> ", [.. path, path[0]])
                : uses[path[^1]].Where(seen.Add).Select(next => PathBack([.. path, next], seen)).FirstOrDefault(found => found is not null);
    }
}
