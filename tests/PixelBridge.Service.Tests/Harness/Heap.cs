using System.Reflection;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Tests;

/// <summary>
/// Measures memory by following references. The collector's own total also has the test runner's in it, and never stands still.
/// </summary>
internal static class Heap
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The objects, and the entries of arrays and collections, that the root and the product's static fields keep.</summary>
    public static int HeldBy(object root)
    {
        var statics =
            from anchor in new[] { typeof(Bridge), typeof(Receiver), typeof(DeviceEngine) }
            from type in anchor.Assembly.GetTypes()
            where !type.ContainsGenericParameters && !type.Name.StartsWith('<')
            from field in type.GetFields(Declared | BindingFlags.Static)
            where CanHold(field.FieldType) && !field.IsLiteral
            select field.GetValue(null);
        var (size, seen) = (0, new HashSet<object>(ReferenceEqualityComparer.Instance));
        var waiting = new Stack<(object? Item, bool InCollection)>(statics.Append(root).Select(item => ((object?)item, false)));
        while (waiting.TryPop(out var next))
        {
            // These lead out of the product: to the test, to the runtime, and to the web server's caches.
            if (next.Item is null or Box or Thread or Task or MemberInfo or System.Text.Json.JsonSerializerOptions || !seen.Add(next.Item))
            {
                continue;
            }

            // A collection's spare room depends on how full it has ever been, so it counts by its entries and not by its arrays.
            var type = next.Item.GetType();
            var isCollection = !type.IsArray && type.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true;
            size +=
                next.Item is Array array ? (next.InCollection ? 0 : 1 + array.Length)
                : type.IsValueType ? 0
                : 1 + (isCollection && type.GetProperty("Count")?.GetValue(next.Item) is int count ? count : 0);
            foreach (var part in PartsOf(next.Item))
            {
                waiting.Push((part, isCollection));
            }
        }

        return size;
    }

    private static bool CanHold(Type type) => type is { IsPrimitive: false, IsEnum: false, IsPointer: false, IsFunctionPointer: false };

    private static IEnumerable<object?> PartsOf(object item) =>
        item is Array array
            ? (CanHold(array.GetType().GetElementType()!) ? array.Cast<object?>() : [])
            : FieldsOf(item.GetType()).Where(field => CanHold(field.FieldType)).Select(field => field.GetValue(item));

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(Declared | BindingFlags.Instance).Concat(FieldsOf(type.BaseType));
}
