using System.Text.Json;
using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Forms;

/// <summary>Turns a config file into plain JSON for the page. It has no comments, and each known key has its usual spelling.</summary>
internal static class FormValues
{
    /// <returns>Null unless the file is a JSON object.</returns>
    public static JsonNode? Of(byte[] file)
    {
        var root = ConfigParser.Parse(ConfigText.Decode(file), new Problems());
        return root is { IsObject: true } ? Convert(root, TopKeys.Root) : null;
    }

    /// <param name="key">The description of the node, or null if its key is unknown.</param>
    private static JsonNode? Convert(ConfigNode node, Key? key) =>
        node.Kind switch
        {
            JsonTokenType.StartObject => ConvertObject(node, key),
            JsonTokenType.StartArray => ConvertList(node, itemKey: (key as ListKey)?.Item),
            JsonTokenType.String => node.Text,
            _ => JsonNode.Parse(node.Text),
        };

    private static JsonArray ConvertList(ConfigNode node, Key? itemKey) => new([.. node.Children.Select(item => Convert(item, itemKey))]);

    private static JsonObject ConvertObject(ConfigNode node, Key? key)
    {
        var members = new JsonObject();
        foreach (var member in node.Children)
        {
            if (key is SectionKey section && section.Find(member.Key) is { } memberKey)
            {
                members.TryAdd(memberKey.Name, Convert(member, memberKey));
            }
            else
            {
                members.TryAdd(member.Key, Convert(member, (key as NamedKey)?.Item));
            }
        }

        return members;
    }
}
