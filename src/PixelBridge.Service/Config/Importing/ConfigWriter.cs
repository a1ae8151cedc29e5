using System.Text.Encodings.Web;
using System.Text.Json;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Writes imported ports as a config that a person can go on editing: a line for each segment, and no defaults.</summary>
internal static class ConfigWriter
{
    public static string Config(Controller controller, string outputs) =>
        $$"""
            // Imported from the xLights controller {{controller.Quoted}}.
            {
              "version": 1,
              "outputs": {{outputs}}
            }

            """;

    /// <summary>The value of "outputs".</summary>
    public static string Outputs(IEnumerable<ImportedPort> ports, Chip chip) =>
        $"[\n{string.Join(",\n", ports.Select(port => Output(port, chip)))}\n  ]";

    /// <summary>Another config's text with these outputs in place of its own. Its comments and other settings stay.</summary>
    public static string WithOutputs(string config, string outputs)
    {
        // The config reader says what is wrong with one that is not JSON.
        if (FileText.Read(config) is null)
        {
            return config;
        }

        var root = Syntax.Parse(config);
        root.Value.Member("outputs")?.Value = Syntax.Parse(outputs).Value;
        return root.PrintAsFile("\n");
    }

    private static string Output(ImportedPort port, Chip chip)
    {
        var keys = Members(
            Member("name", $"port {port.Number}"),
            Member("device", port.Device),
            Member("chip", chip.Name),
            Member("brightness", port.Brightness == 100 ? null : port.Brightness),
            Member("gamma", port.Gamma == 1 ? null : port.Gamma)
        );
        return $"    {{\n      {keys},\n      \"segments\": [\n{string.Join(",\n", port.Segments.Select(Segment))}\n      ]\n    }}";
    }

    private static string Segment(Segment segment)
    {
        var isDdp = segment.Start is DdpAddress;
        var keys = Members(
            Member("name", segment.Name),
            Member("pixels", segment.Pixels),
            Member("universe", (segment.Start as UniverseAddress)?.Universe),
            Member(isDdp ? "ddpChannel" : "channel", segment.Start.Channel),
            Member("channelsPerUniverse", segment.ChannelsPerUniverse),
            Member("showChannel", segment.ShowChannel),
            Member("input", segment.Input.Colors() == segment.Order.Colors ? null : Words.Kebab(segment.Input)),
            Member("colorOrder", segment.Order.ToString()),
            Member("nullPixels", segment.NullPixels == 0 ? null : segment.NullPixels),
            Member("reverse", segment.Reverse ? true : null),
            Member("zigzag", segment.Zigzag == 0 ? null : segment.Zigzag),
            Member("group", segment.Group == 1 ? null : segment.Group)
        );
        return $"        {{ {keys} }}";
    }

    private static string Members(params string?[] members) => string.Join(", ", members.OfType<string>());

    private static string? Member(string key, object? value) =>
        value switch
        {
            null => null,
            string text => $"\"{key}\": \"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
            true => $"\"{key}\": true",
            _ => $"\"{key}\": {value}",
        };
}
