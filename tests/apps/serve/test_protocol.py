"""The protocol, its formats and its refusals."""

import io
import socket
from urllib.parse import quote, unquote

import pytest
import rdflib
from rdflib.compare import isomorphic
from rdflib.query import Result

import hoot
from tests.apps.serve.servers import ACADEMIC, serving

NAMES = "SELECT ?n { ?x a sort:professor ; feature:name ?n }"
PROFESSORS = ["Ada", "Ben", "Cleo"]
ROW_TYPES = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
GRAPH_TYPES = ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    more = tmp_path_factory.mktemp("serve") / "more.ttl"
    more.write_text("@prefix service: <urn:service:a&lt;> . service:a service:b 'x' .")
    with serving(ACADEMIC, more, "--allow-host", "kb.example") as server:
        yield server


@pytest.mark.parametrize("path", ["/sparql", "/query"])
def test_the_three_ways_to_ask(server, path):
    direct = {"Content-Type": "application/sparql-query; charset=utf-8"}
    assert server.request("GET", f"{path}?query={quote(NAMES)}").values() == PROFESSORS
    assert server.request("POST", path, NAMES, direct).values() == PROFESSORS
    assert server.ask(NAMES, path).values() == PROFESSORS


@pytest.mark.parametrize("format", ROW_TYPES)
@pytest.mark.parametrize(
    ("path", "query"), [("/sparql", NAMES), ("/hoot", "professor(name -> ?n)")]
)
def test_formats_of_rows(server, format, path, query):
    response = server.ask(query, path, accept=f"image/png, {ROW_TYPES[format]};q=0.9, */*;q=0.1")
    assert response.headers.get_content_type() == ROW_TYPES[format]
    rows = Result.parse(io.BytesIO(response.text.encode()), format=format)
    assert sorted(str(row.n) for row in rows) == PROFESSORS
    assert server.ask(query, path, format=format).text == response.text


@pytest.mark.parametrize("media_type", GRAPH_TYPES)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_formats_of_graphs(server, media_type):
    def graph(query, path="/sparql"):
        response = server.ask(query, path, accept=media_type)
        assert response.headers.get_content_type() == media_type
        return rdflib.Graph().parse(data=response.text, format=media_type)

    whole = hoot.load(*server.process.args[4:6]).to_graph()
    assert isomorphic(graph("CONSTRUCT WHERE { ?s ?p ?o }"), whole)
    ada = whole.cbd(whole.namespace_manager.expand_curie("object:ada"))
    assert len(ada) > 5
    assert isomorphic(graph("DESCRIBE object:ada"), ada)
    assert isomorphic(graph("?X : fullProfessor", "/hoot"), ada)


def test_ask_and_datasets(server):
    assert "true" in server.ask("ASK { object:cleo a sort:professor }").text
    assert "false" in server.ask("ASK { object:dev a sort:professor }").text
    assert server.ask(NAMES, **{"default-graph-uri": "urn:other"}).values() == []
    assert server.ask(NAMES, **{"default-graph-uri": ""}).values() == PROFESSORS


def test_hoot_queries(server):
    direct = server.request(
        "POST", "/hoot", "professor(name -> ?n)", {"Content-Type": "text/plain"}
    )
    assert direct.values() == PROFESSORS
    assert "#ada : fullProfessor(" in server.ask("?X : fullProfessor", "/hoot", format="text").text
    aged = [
        len(server.ask("?X : person(age -> @)", "/hoot", stored=s).values())
        for s in ("false", "true")
    ]
    assert aged == [7, 6]
    impossible = server.ask("?X : university(age -> 3)", "/hoot")
    assert impossible.values() == []
    assert "university" in unquote(impossible.headers["Hoot-Reason"])


def test_xml_keeps_text_or_says_that_it_cannot(server):
    text = server.ask(r'SELECT ("<a>&\r\né" AS ?n) {}', format="xml").text
    assert [str(row.n) for row in Result.parse(io.BytesIO(text.encode()))] == ["<a>&\r\né"]
    assert server.ask(r'SELECT ("\u0001" AS ?n) {}', format="xml").status == 406


@pytest.mark.parametrize(
    ("method", "path", "body", "kind", "status", "words"),
    [
        ("GET", "/sparql", None, "", 400, "needs one `query`"),
        ("GET", "/sparql?query=ASK{}&query=ASK{}", None, "", 400, "has 2"),
        ("GET", "/sparql?query=SELECT", None, "", 400, "not a SPARQL query"),
        ("GET", "/sparql?query=%ff", None, "", 400, "UTF-8"),
        ("GET", "/sparql?query=ASK{}&format=png", None, "", 406, "csv"),
        ("GET", "/sparql?query=ASK{}&named-graph-uri=a+b", None, "", 400, "IRI"),
        ("GET", "/sparql?query=ASK{FILTER(<urn:f>(1))}", None, "", 400, "urn:f"),
        ("GET", "/hoot?query=?X:profesor", None, "", 400, "did you mean professor"),
        ("GET", "/hoot?query=?X&stored=maybe", None, "", 400, "true or false"),
        ("GET", "/nowhere", None, "", 404, "Not Found"),
        ("PUT", "/sparql", "", "", 405, "Not Allowed"),
        ("POST", "/sparql", "ASK {}", "text/html", 415, "application/sparql-query"),
        ("POST", "/sparql", "CLEAR ALL", "application/sparql-update", 403, "read-only"),
        ("POST", "/sparql", "CLEAR ALL", "application/sparql-query", 403, "read-only"),
        ("POST", "/sparql", "update=DROP+ALL", "application/x-www-form-urlencoded", 403, "only"),
        ("POST", "/update", "CLEAR ALL", "application/sparql-update", 403, "read-only"),
    ],
)
def test_errors_are_plain_text(server, method, path, body, kind, status, words):
    response = server.request(method, path, body, {"Content-Type": kind})
    assert (response.status, response.headers.get_content_type()) == (status, "text/plain")
    assert words in response.text
    assert server.ask(NAMES).values() == PROFESSORS


def test_what_is_not_acceptable(server):
    assert server.ask(NAMES, accept="text/turtle").status == 406
    assert server.ask(NAMES, accept="text/csv;q=0").status == 406


def test_the_front_page_escapes_prefixes(server):
    page = server.request("GET", "/")
    assert page.headers.get_content_type() == "text/html"
    assert "&lt;urn:service:a&amp;lt;&gt;" in page.text


def test_a_page_shows_rows_as_a_table(server):
    page = server.ask('SELECT ("<b>" AS ?n) { ?x a sort:fullProfessor }', format="html")
    assert page.headers.get_content_type() == "text/html"
    assert "<tr><th>n</th>\n<tr><td>&quot;&lt;b&gt;&quot;</td>" in page.text
    assert "<b>" not in page.text
    assert "<td>#ada</td>" in server.ask("?X : fullProfessor", "/hoot", accept="text/html").text
    wrong = server.ask("SELECT <i>", format="html")
    assert (wrong.status, "^</pre>" in wrong.text, "<i>" in wrong.text) == (400, True, False)
    assert server.ask(NAMES, accept="text/html, image/gif, */*; q=.2").values() == PROFESSORS


def test_the_service_describes_itself(server):
    response = server.request("GET", "/sparql", headers={"Accept": "text/turtle"})
    graph = rdflib.Graph().parse(data=response.text, format="turtle")
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    service = graph.value(None, rdflib.RDF.type, sd.Service)
    assert str(graph.value(service, sd.endpoint)) == server.url
    assert (service, sd.supportedLanguage, sd.SPARQL11Query) in graph


def test_headers_say_what_the_tbox_knows(server):
    impossible = server.ask("SELECT * { ?x a sort:university ; feature:age 3 }")
    assert "university" in unquote(impossible.headers["Hoot-Reason"])
    misspelt = server.ask("ASK { ?x a sort:profesor }")
    assert "did you mean sort:professor?" in unquote(misspelt.headers["Hoot-Warning"])


def test_host_names(server):
    def status(host):
        return server.request("GET", "/", headers={"Host": host}).status

    assert {status(h) for h in ["localhost:1", "LOCALHOST", "[::1]:80", "kb.example:1"]} == {200}
    assert {status(h) for h in ["other.example", "127.0.0.1.example", "[", ""]} == {403}


def test_cors_is_only_for_origins_that_were_named(server):
    def allowed(server, origin):
        response = server.request("GET", "/sparql?query=ASK{}", headers={"Origin": origin})
        return response.headers["Access-Control-Allow-Origin"]

    assert allowed(server, "http://a.example") is None
    with serving(ACADEMIC, "--cors", "http://a.example") as sharing:
        assert allowed(sharing, "http://a.example") == "http://a.example"
        assert allowed(sharing, "http://b.example") is None


@pytest.fixture
def target():
    """The URL of a listener that nothing may contact."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "sErViCe<URL>{?s ?p ?o}",
        "SERVICE SILENT <URL> { ?s ?p ?o }",
        "SERVICESILENT<URL>{?s ?p ?o}",
        "SERVICE # a comment\n SILENT # another\r <URL> { ?s ?p ?o }",
        "# a comment\rSERVICE <URL> {}",
        "?a ?b 42SERVICE<URL>{?s ?p ?o}",
        "?a ?b 1SERVICE<URL>{?s ?p ?o}",
        "OPTIONAL { ?a ?b trueSERVICE<URL>{?s ?p ?o} }",
        "?a ?b ?c.SERVICE:x{?s ?p ?o}",
        "SERVICEservice:x{?s ?p ?o}",
        "VALUES ?u { <URL> } SERVICE?u{?s ?p ?o}",
        "FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } }",
        "{ SELECT * { SERVICE <URL> { ?s ?p ?o } } }",
        "FILTER(1<2)SERVICE:x#>\n{?s ?p ?o}",
        "BIND('''\\'''' AS ?x) SERVICE <URL> {} #'''",
    ],
)
def test_service_is_refused(server, target, pattern):
    query = f"PREFIX : <URL> PREFIX service: <URL> SELECT * {{ {pattern}\n}}"
    response = server.ask(query.replace("URL", target))
    assert (response.status, "SERVICE is not allowed" in response.text) == (403, True)


@pytest.mark.parametrize(
    "query",
    [
        r"ASK { \u0053ERVICE <URL> { ?s ?p ?o } }",
        r"ASK { SER\U00000056ICE <URL> { ?s ?p ?o } }",
        r"ASK { #\u000ASERVICE <URL> { ?s ?p ?o } }",
        "LOAD <URL>",
        "PREFIX : <URL> # a comment\n load SILENT :x",
        "ASK {} ; LOAD <URL>",
        "INSERT { ?s ?p ?o } WHERE { SERVICE <URL> { ?s ?p ?o } }",
    ],
)
def test_escapes_and_updates_reach_nothing(server, target, query):
    assert server.ask(query.replace("URL", target)).status in (400, 403)


def test_a_graph_is_not_fetched(server, target):
    assert server.ask(f"SELECT * FROM <{target}> {{ ?s ?p ?o }}").values() == []


@pytest.mark.parametrize(
    ("query", "values"),
    [
        ('SELECT ("SERVICE <urn:x> {}" AS ?x) {}', ["SERVICE <urn:x> {}"]),
        (r'SELECT ("ser\u0076ice" AS ?x) {}', ["service"]),
        ("SELECT (<urn:SERVICE> AS ?x) {}", ["urn:SERVICE"]),
        ("SELECT (1 AS ?service) (2 AS ?SERVICE) (3 AS ?load) {} # SERVICE", ["1", "2", "3"]),
        ("SELECT ?x { service:a service:b ?x }", ["x"]),
        ("PREFIX load: <urn:> SELECT (load:service AS ?x) {}", ["urn:service"]),
    ],
)
def test_the_word_alone_is_harmless(server, query, values):
    assert server.ask(query).values() == values
