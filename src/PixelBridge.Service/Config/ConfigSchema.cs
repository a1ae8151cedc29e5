using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace PixelBridge.Service.Config;

/// <summary>
/// Writes the config's JSON schema from the same keys that the reader uses. The schema describes the tidy way of writing each value.
/// The reader also takes looser ways, such as a number in quotes.
/// </summary>
internal static class ConfigSchema
{
    public static string Text()
    {
        var schema = TopKeys.Root.Schema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "PixelBridge config");

        // These two tell Visual Studio Code not to mark what the reader allows.
        schema.Insert(2, "allowComments", true);
        schema.Insert(3, "allowTrailingCommas", true);

        using var stream = new MemoryStream();
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            schema.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }
}
