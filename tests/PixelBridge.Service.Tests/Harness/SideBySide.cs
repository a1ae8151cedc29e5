using System.Reflection;
using PixelBridge.Service.Tests;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestFramework(typeof(SideBySide))]
[assembly: TestCollectionOrderer(typeof(SideBySide.PageTestsFirst))]
[assembly: CollectionBehavior(MaxParallelThreads = 6)]

namespace PixelBridge.Service.Tests;

/// <summary>
/// Runs several tests at once, because most of them spend their time waiting for the service. xUnit runs collections side by side, so
/// each test method is made a collection of its own. The tests that are marked [Alone] run afterwards, one at a time.
/// </summary>
internal sealed class SideBySide : XunitTestFramework
{
    private const string PagePrefix = "Page: ";

    protected override ITestFrameworkDiscoverer CreateDiscoverer(Assembly assembly) =>
        new Discoverer(new XunitTestAssembly(assembly, version: assembly.GetName().Version));

    /// <summary>The page's tests are the longest, so one that started last would keep the whole run waiting.</summary>
    internal sealed class PageTestsFirst : ITestCollectionOrderer
    {
        public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
            where T : ITestCollection =>
            [.. testCollections.OrderByDescending(collection => IsPageTest(collection)).ThenBy(collection => collection.UniqueID)];

        private static bool IsPageTest(ITestCollection collection) =>
            collection.TestCollectionDisplayName.StartsWith(PagePrefix, StringComparison.Ordinal);
    }

    private sealed class Discoverer(IXunitTestAssembly assembly) : XunitTestFrameworkDiscoverer(assembly)
    {
        protected override ValueTask<bool> FindTestsForMethod(
            IXunitTestMethod testMethod,
            ITestFrameworkDiscoveryOptions discoveryOptions,
            Func<ITestCase, ValueTask<bool>> discoveryCallback
        )
        {
            var type = testMethod.TestClass.Class;
            var method = testMethod.Method;
            var isAlone = method.IsDefined(typeof(AloneAttribute)) || type.IsDefined(typeof(AloneAttribute));
            var prefix = type.IsAssignableTo(typeof(PageFixture)) ? PagePrefix : "";

            var collection = new XunitTestCollection(TestAssembly, null, disableParallelization: isAlone, $"{prefix}{type}.{method.Name}");
            var inOwnCollection = new XunitTestMethod(new XunitTestClass(type, collection), method, []);
            return base.FindTestsForMethod(inOwnCollection, discoveryOptions, discoveryCallback);
        }
    }
}
