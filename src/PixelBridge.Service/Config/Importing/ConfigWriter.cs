using System.Text.Encodings.Web;
using System.Text.Json;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Writes imported ports as a config that is easy to edit. Each segment has a line, and defaults are left out.</summary>
internal static class ConfigWriter
{
    /// <param name="outputs">The text from <see cref="WriteOutputs"/>.</param>
    public static string WriteConfig(Controller controller, string outputs) =>
        $$"""
            // Imported from the xLights controller {{controller.QuotedName}}.
            {
              "version": 1,
              "outputs": {{outputs}}
            }

            """;

    /// <summary>Writes the value of "outputs".</summary>
    public static string WriteOutputs(IEnumerable<ImportedPort> ports, Chip chip)
    {
        var outputs = string.Join(",\n", ports.Select(port => WriteOutput(port, chip)));
        return $"[\n{outputs}\n  ]";
    }

    /// <summary>Puts these outputs in place of those in another config's text. Its comments and other settings stay.</summary>
    public static string ReplaceOutputs(string config, string outputs)
    {
        // A text that is not JSON is returned as it is, so that the config's reader can say what is wrong with it.
        if (SyntaxParser.ReadAsConfig(config) is null)
        {
            return config;
        }

        var root = SyntaxParser.Parse(config);
        if (root.Value.Entries.Find(entry => entry.HasKey("outputs")) is { } member)
        {
            member.Value = SyntaxParser.Parse(outputs).Value;
        }

        return root.PrintAsFile("\n");
    }

    private static string WriteOutput(ImportedPort port, Chip chip)
    {
        var members = new MemberList();
        members.AddText("name", $"port {port.Number}");
        members.AddText("device", port.Device);
        members.AddText("chip", chip.Name);
        members.AddUnlessDefault("brightness", port.BrightnessPercent, PortSettings.FullBrightness);
        members.AddUnlessDefault("gamma", port.Gamma, PortSettings.LinearGamma);
        var segments = string.Join(",\n", port.Segments.Select(WriteSegment));
        return $"    {{\n      {members},\n      \"segments\": [\n{segments}\n      ]\n    }}";
    }

    private static string WriteSegment(Segment segment)
    {
        var members = new MemberList();
        members.AddText("name", segment.Name);
        members.AddNumber("pixels", segment.Pixels);
        if (segment.Start is UniverseAddress start)
        {
            members.AddNumber("universe", start.Universe);
            members.AddNumber("channel", start.Channel);
            members.AddNumber("channelsPerUniverse", segment.ChannelsPerUniverse);
        }
        else
        {
            members.AddNumber("ddpChannel", segment.Start.Channel);
        }

        members.AddNumber("showChannel", segment.ShowChannel);
        if (segment.Input.Colors() != segment.Order.Colors)
        {
            members.AddText("input", Words.Kebab(segment.Input));
        }

        members.AddText("colorOrder", segment.Order.ToString());
        members.AddUnlessDefault("nullPixels", segment.NullPixels, 0);
        if (segment.Reverse)
        {
            members.AddJson("reverse", "true");
        }

        members.AddUnlessDefault("zigzag", segment.Zigzag, 0);
        members.AddUnlessDefault("group", segment.Group, 1);
        return $"        {{ {members} }}";
    }

    /// <summary>The members of a JSON object, on one line. A member whose value is null is left out.</summary>
    private sealed class MemberList
    {
        private readonly List<string> _members = [];

        public void AddJson(string key, string json) => _members.Add($"\"{key}\": {json}");

        public void AddText(string key, string? text)
        {
            if (text is not null)
            {
                AddJson(key, $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"");
            }
        }

        public void AddNumber(string key, double? number)
        {
            if (number is not null)
            {
                AddJson(key, $"{number}");
            }
        }

        public void AddUnlessDefault(string key, double number, double defaultNumber)
        {
            if (number != defaultNumber)
            {
                AddNumber(key, number);
            }
        }

        public override string ToString() => string.Join(", ", _members);
    }
}
