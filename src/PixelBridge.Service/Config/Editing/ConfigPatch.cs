using System.Globalization;
using System.Text.Json;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Editing;

/// <summary>Carries out a JSON Patch on a config's text. It knows JSON, but not which keys a config may have.</summary>
internal sealed class ConfigPatch
{
    private readonly Style _style;

    /// <summary>A list that holds the whole config, so that the path "" names an entry as any other does.</summary>
    private readonly Editor _top;

    /// <summary>Each copy can double the config, so a short patch could fill the memory.</summary>
    private int _leftToRead = 2 * Limits.FileBytes;

    private ConfigPatch(Entry root, Style style) => (_style, _top) = (style, new Editor(new Syntax("[") { Entries = { root } }, "", style));

    /// <exception cref="PatchException">An operation cannot be done, and so none is.</exception>
    public static byte[] Apply(byte[]? file, IEnumerable<Operation> operations)
    {
        var problems = new Problems();
        if (file is null || file.Length > Limits.FileBytes || ConfigParser.Parse(ConfigText.Decode(file), problems) is null)
        {
            throw new PatchException(
                "The config file is missing, too large or not JSON, so no value in it can be changed. Mend its text, or revert it.",
                problems.Errors
            );
        }

        var encoding = ConfigText.EncodingOf(file);
        var text = FileText.Decode(file, encoding);
        var root = Syntax.Parse(text);
        var patch = new ConfigPatch(root, Style.Of(text, encoding, root.Value));
        foreach (var (index, operation) in operations.Index())
        {
            try
            {
                patch.Do(operation);
            }
            catch (PatchException error)
            {
                throw new PatchException($"Nothing was changed, because of operation {index + 1} ({operation.Op}): {error.Message}");
            }
        }

        return FileText.Encode(root.PrintAsFile(patch._style.NewLine), encoding);
    }

    /// <summary>Equality by RFC 6902, 4.6, but for the letter case of keys.</summary>
    private static bool Same(ConfigNode one, ConfigNode other) =>
        one.Kind == other.Kind
        && one.Children.Count == other.Children.Count
        && (one.Kind == JsonTokenType.Number ? Number(one) == Number(other) : one.Text == other.Text)
        && InOrder(one).Zip(InOrder(other)).All(pair => SameKey(pair.First.Key, pair.Second.Key) && Same(pair.First, pair.Second));

    private static double Number(ConfigNode node) => double.Parse(node.Text, CultureInfo.InvariantCulture);

    private static IEnumerable<ConfigNode> InOrder(ConfigNode node) =>
        node.Children.OrderBy(child => child.Key, StringComparer.OrdinalIgnoreCase);

    private static bool SameKey(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    private void Do(Operation operation)
    {
        var (op, path, from, value) = operation;
        if (op == "move")
        {
            Move(from!, path);
            return;
        }

        value = op == "copy" ? Read(Find(from!)) : value;
        var place = Find(path, toAdd: op is "add" or "copy");
        switch (op)
        {
            case "test" when Read(place) is var found && !Same(found, value!):
                throw new PatchException($"{Operation.Pointer(path)} is {found.Shown}, which is not the value given.");
            case "test":
                break;
            case "remove" when path.Length == 0:
                throw new PatchException("the whole config cannot be removed.");
            case "remove":
                place.Editor.Remove(place.Index);
                break;
            case var _ when place.IsNew:
                place.Editor.Insert(place.Index, path[^1], value!);
                break;
            default:
                place.Editor.Replace(place.Index, value!);
                break;
        }
    }

    /// <summary>The value keeps its text. An item that stays an item of a list also takes along the comments above and beside it.</summary>
    private void Move(string[] from, string[] path)
    {
        var source = Find(from);
        if (path.Take(from.Length).SequenceEqual(from, StringComparer.OrdinalIgnoreCase))
        {
            if (path.Length > from.Length)
            {
                throw new PatchException($"{Operation.Pointer(from)} cannot be moved into itself.");
            }

            return;
        }

        var (entry, isObject, oldIndent) = (source.Entry, Read(source).IsObject, source.Editor.IndentOf(source.Index));
        var (json, above, beside) = (entry.Value.Print(_style.NewLine), "", "");
        if (source.Editor.Parent.IsList && from[..^1].SequenceEqual(path.SkipLast(1), StringComparer.OrdinalIgnoreCase))
        {
            (above, beside) = (entry.Before.TrimStart(), entry.Remark);
            (entry.Before, entry.Remark) = (entry.Before[..^above.Length], "");
        }

        entry.Value = new Syntax("null");
        source.Editor.Remove(source.Index);

        var (editor, index, isNew) = Find(path, toAdd: true);
        if (isNew)
        {
            var room = editor.MakeRoom(index, path[^1], wantsLine: editor.Parent.IsList && isObject);
            (room.Before, room.Remark) = (room.Before + above, beside);
        }

        editor.Overwrite(index, Gap.Reindent(json, oldIndent, editor.IndentOf(index)));
    }

    private ConfigNode Read(Place place)
    {
        var json = place.Entry.Value.Print(_style.NewLine);
        _leftToRead -= json.Length;
        return _leftToRead < 0
            ? throw new PatchException("the patch copies, moves and tests more than the limit of 2 MB.")
            : FileText.Read(json) ?? throw new PatchException("brackets are nested deeper than any setting needs.");
    }

    /// <param name="toAdd">The last name may be a new key, or a place between the items of a list.</param>
    private Place Find(string[] path, bool toAdd = false)
    {
        var place = new Place(_top, 0, IsNew: false);
        foreach (var (depth, name) in path.Index())
        {
            var editor = place.Editor.Inside(place.Index);
            var (parent, count, mayBeNew) = (editor.Parent, editor.Parent.Entries.Count, toAdd && depth == path.Length - 1);
            var index =
                parent.IsObject ? parent.Entries.TakeWhile(entry => !SameKey(entry.Key, name)).Count()
                : !parent.IsList ? int.MaxValue
                : name == "-" ? count
                : int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && name == $"{number}" ? number
                : int.MaxValue;
            if (index >= count + (mayBeNew ? 1 : 0))
            {
                var hint =
                    parent.IsObject ? "Add it first."
                    : parent.IsList ? $"The list has {Words.Count(count, "item")}, counted from 0."
                    : $"{Operation.Pointer(path[..depth])} is neither an object nor a list.";
                throw new PatchException($"the file has no {Operation.Pointer(path[..(depth + 1)])}. {hint}");
            }

            place = new Place(editor, index, mayBeNew && (parent.IsList || index == count));
        }

        return place;
    }

    private readonly record struct Place(Editor Editor, int Index, bool IsNew)
    {
        public Entry Entry => Editor.Parent.Entries[Index];
    }
}
