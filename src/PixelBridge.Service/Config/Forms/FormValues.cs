using System.Text.Json;
using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Forms;

/// <summary>A config file as plain JSON: no comments, and each key that we know in its usual spelling.</summary>
internal static class FormValues
{
    /// <returns>Null unless it is an object.</returns>
    public static JsonNode? Of(byte[] file) =>
        ConfigParser.Parse(ConfigText.Decode(file), new Problems()) is { IsObject: true } root ? Of(root, TopKeys.Root) : null;

    private static JsonNode? Of(ConfigNode node, Key? key) =>
        node.Kind switch
        {
            JsonTokenType.StartObject => MembersOf(node, key),
            JsonTokenType.StartArray => new JsonArray([.. node.Children.Select(item => Of(item, (key as ListKey)?.Item))]),
            JsonTokenType.String => node.Text,
            _ => JsonNode.Parse(node.Text),
        };

    private static JsonObject MembersOf(ConfigNode node, Key? key)
    {
        var members = new JsonObject();
        foreach (var member in node.Children)
        {
            var known = (key as SectionKey)?.Keys.FirstOrDefault(each => each.Name.Equals(member.Key, StringComparison.OrdinalIgnoreCase));
            members.TryAdd(known?.Name ?? member.Key, Of(member, known ?? (key as NamedKey)?.Item));
        }

        return members;
    }
}
