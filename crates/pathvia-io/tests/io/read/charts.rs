//! Mileage charts as people lay them out.

use std::collections::BTreeMap;

use pathvia_io::Format;

use super::*;

type Lengths = BTreeMap<(String, String), f64>;

const TOWNS: [&str; 7] = ["Aberdeen", "Bath", "Castle Cary", "Dover", "Ely", "Fort William", "Glasgow"];

fn undirected() -> ReadOptions {
    options(|options| options.undirected = true)
}

/// The length between each two nodes, which go by their labels where they have any.
fn lengths(network: &Network) -> Lengths {
    let name = |node| network.label(node).unwrap_or(network.graph.name(node)).to_owned();
    let pair = |edge: &pathvia::Edge| (name(edge.from).min(name(edge.to)), name(edge.from).max(name(edge.to)));
    network.graph.edges().iter().map(|edge| (pair(edge), edge.length)).collect()
}

fn miles(row: usize, column: usize) -> usize {
    (row + 1) * (column + 1) * 7 + row.max(column) * 13
}

#[derive(Clone, Copy, Debug)]
struct Style {
    size: usize,
    part: &'static str,
    diagonal: &'static str,
    header: &'static str,
    labels: &'static str,
    remarks: &'static str,
    delimiter: &'static str,
}

impl Style {
    /// Every style, or every `step`th, counting through the choices as through digits.
    fn all(step: usize) -> impl Iterator<Item = Self> {
        (0..3 * 4 * 5 * 6 * 5 * 5 * 3).step_by(step).map(|mut number| {
            let mut pick = |choices: &[&'static str]| {
                let choice = choices[number % choices.len()];
                number /= choices.len();
                choice
            };
            Self {
                size: pick(&["3", "4", "7"]).parse().unwrap(),
                part: pick(&["full", "lower", "upper", "ragged"]),
                diagonal: pick(&["0", "", "-", "x", "name"]),
                header: pick(&["none", "names", "corner", "short", "numbers", "two"]),
                labels: pick(&["name", "address", "number", "margin", "right"]),
                remarks: pick(&["none", "title", "footnote", "dated", "both"]),
                delimiter: pick(&[",", ";", "\t"]),
            }
        })
    }

    fn text(&self) -> String {
        let towns = &TOWNS[..self.size];
        let labels = |row: usize| match self.labels {
            _ if self.diagonal == "name" => Vec::new(),
            "address" => vec![towns[row].into(), format!("{} High Street", row + 5)],
            "number" => vec![(row + 1).to_string(), towns[row].into()],
            "margin" => vec![String::new(), towns[row].into()],
            _ => vec![towns[row].to_owned()],
        };
        let header = |corner: &str, name: &dyn Fn(usize) -> String| {
            let corners = labels(0).into_iter().map(|label| if label.is_empty() { label } else { corner.into() });
            corners.chain((0..self.size).map(name)).collect::<Vec<_>>()
        };
        let names = |column: usize| towns[column].to_owned();
        let numbers = |column: usize| (column + 1).to_string();
        let mut rows = match self.header {
            _ if self.diagonal == "name" => vec![],
            "names" => vec![header("", &names)],
            "corner" => vec![header("From / To", &names)],
            "short" => vec![header("", &|column| towns[column][..3].to_uppercase())],
            "numbers" => vec![header("", &numbers)],
            "two" => vec![header("", &names), header("", &numbers)],
            _ => vec![],
        };
        for (row, town) in towns.iter().enumerate() {
            let cell = |column: usize| match self.part {
                _ if column == row => Some(self.diagonal.replace("name", town)),
                "ragged" if column > row => None,
                "lower" if column > row => Some(String::new()),
                "upper" if column < row => Some(String::new()),
                _ => Some(miles(row, column).to_string()),
            };
            let repeated =
                (self.labels == "right" && self.part != "ragged" && self.diagonal != "name").then(|| names(row));
            rows.push(labels(row).into_iter().chain((0..self.size).filter_map(cell)).chain(repeated).collect());
        }
        let line = |cells: &[&str]| cells.iter().map(|&cell| cell.to_owned()).collect::<Vec<_>>();
        if matches!(self.remarks, "title" | "both") {
            rows.splice(..0, [line(&["Miles from town to town"]), line(&[]), line(&["By the shortest road"])]);
        }
        if matches!(self.remarks, "footnote" | "both") {
            rows.extend([line(&[]), line(&["* Includes a ferry"]), line(&["Source: our own survey"])]);
        }
        if self.remarks == "dated" {
            rows.insert(0, line(&["Edition", "2024"]));
        }
        rows.iter().map(|row| row.join(self.delimiter) + "\n").collect()
    }
}

#[test]
fn every_style_of_chart_gives_its_lengths() {
    let mut faults = Vec::new();
    for style in Style::all(23) {
        let pairs = (0..style.size).flat_map(|row| (0..row).map(move |column| (row, column)));
        let entry =
            |(row, column): (usize, usize)| ((TOWNS[column].into(), TOWNS[row].into()), miles(row, column) as f64);
        let expected: Lengths = pairs.map(entry).collect();
        let found =
            try_read(style.text(), &undirected()).map(|network| (lengths(&network), network.graph.node_count()));
        if found != Ok((expected, style.size)) {
            faults.push(format!("{style:?}\n{}{found:?}\n", style.text()));
        }
    }
    let shown: Vec<_> = faults.iter().step_by(faults.len() / 14 + 1).map(String::as_str).collect();
    assert!(faults.is_empty(), "{} faults, such as\n{}", faults.len(), shown.join("\n"));
}

#[test]
fn what_surrounds_the_lengths_is_left_out() {
    for text in [
        "Town,Lat,Lon,a,b,c\na,47,8,0,1,2\nb,48,8,1,0,3\nc,49,8,2,3,0\n",
        "Row Labels,a,b,c,Grand Total\na,0,1,2,3\nb,1,0,3,4\nc,2,3,0,5\nGrand Total,3,4,5,12\n",
        ",a,b,c\nNorth\na,0,1,2\n,a,b,c\nSouth\nb,1,0,3\nc,2,3,0\nUpdated,2024\n",
        ",a,b,,c,Remark\na,0,1,,2*,by ferry\nb,1,0,,3 [1],toll\nc,2†,3,,0,none known\n",
        "a b c\na 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"a\",0,1,2\n\"b\",1,0,3\n\"c\",2,3,0\n",
        ",a,b,c\n0,0,1,2\n1,1,0,3\n2,2,3,0\n",
        "a,0,1,2\nb,1,0,3\nc,2,3,0\n,a,b,c\n",
        ",a,,\na,0,b,\nb,1,0,c\nc,2,3,0\n",
        ",a,\nb,1,b\nc,2,3\n",
        "3\na 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "| | a | b | c |\n|---|---|---|---|\n| a | 0 | 1 | 2 |\n| b | 1 | 0 | 3 |\n| c | 2 | 3 | 0 |\n",
        ",A.,B.,C.\na,0,1,2\nb,1,,3\nc,2,3,0\n",
        "a,0,,\nb,1,0,\nSouth,,,\nc,2,3,0\nTotal,3,3,0\n",
        ",a,b,c\n,-,-,-\nPopulation,500,60,7\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
        ",b,c\na,1,2\nb,,3\n",
        ",a,b\nb,1\nc,2,3\n",
        ",a,b,c\na,0,1,2\nb,,0,3\n",
        "\",a,b,c\"\n\"a,0,1,2\"\n\"b,1,0,3\"\n\"c,2,3,0\"\n",
    ] {
        let pairs = [("a", "b", 1.0), ("a", "c", 2.0), ("b", "c", 3.0)];
        let expected: Lengths = pairs.map(|(from, to, length)| ((from.into(), to.into()), length)).into();
        let network = read_with(text, &undirected());
        assert_eq!((lengths(&network), network.graph.node_count()), (expected, 3), "{text}");
    }
}

#[test]
fn nodes_may_be_named_like_the_ends_of_an_edge() {
    assert_eq!(edges(&read(",start,mid,end\nstart,0,1,\nmid,,0,2\nend,,,0\n")), "start>mid 1, mid>end 2");
}

#[test]
fn rows_and_columns_may_name_different_nodes() {
    let shifted = "to/from,S,a,b\na,1,900,7\nb,9,1,900\nF,8,7,1\n";
    let transposed = read_with(shifted, &options(|options| options.transpose = true));
    assert_eq!(edges(&transposed), "S>a 1, b>a 7, S>b 9, a>b 1, S>F 8, a>F 7, b>F 1");
    noted(&transposed, "only a row for \"F\", and only a column for \"S\"");
    noted(&read(shifted), "say --transpose");
    assert_eq!(edges(&read(",X,Y,Z\nA,1,2,3\nB,4,,6\n")), "A>X 1, A>Y 2, A>Z 3, B>X 4, B>Z 6");
    assert_eq!(edges(&read(",F,a,b\nS,,1,2\na,3,,4\nb,5,6,\n")), "a>F 3, a>b 4, b>F 5, b>a 6, S>a 1, S>b 2");
    let tall: String = (0..100).map(|shop| format!("shop {shop},{shop},5\n")).collect();
    assert_eq!(read(format!(",North,South\n{tall}")).graph.edge_count(), 200);
    refused_with("from,to,cost\na,b,1\n", &options(|options| options.transpose = true), "--transpose is for a matrix");
}

#[test]
fn a_name_spelled_in_two_ways_never_becomes_two_nodes() {
    let from_r = read("\"\",\"New.York\",\"X7\",\"Bonn\"\n\"New York\",0,1,\n\"7\",,0,2\n\"Bonn\",,,0\n");
    assert_eq!(edges(&from_r), "New York>7 1, 7>Bonn 2");
    let misspelt = read(",a,b,Bonn\na,0,1,\nb,,0,3\nbonn,,,0\n");
    assert_eq!(edges(&misspelt), "a>b 1, b>bonn 3");
    noted(&misspelt, "\"Bonn\" is \"bonn\"");
    refused(
        ",a,b,Bonn\nbonn,1,2,0\na,0,1,2\nb,1,0,3\n",
        "line 2: the matrix has a row named \"bonn\" but no such column; did you mean \"Bonn\"",
    );
}

#[test]
fn an_ordinary_diagonal_is_noted() {
    let bare = read("1,900,7,7,7\n9,1,900,7,7\n9,7,1,900,7\n9,7,7,1,900\n900,7,7,7,1\n");
    assert_eq!((bare.format, bare.graph.edge_count()), (Some(Format::Matrix), 20));
    noted(&bare, "the diagonal holds ordinary lengths");
    assert_eq!(read(",a,b\na,9999,1\nb,2,9999\n").notes, [""; 0]);
}

#[test]
fn a_number_can_stand_for_no_edge() {
    let adjacency = ",A,B,C\nA,0,4,0\nB,4,0,3\nC,0,3,0\n";
    noted(&read(adjacency), "--no-edge 0");
    for value in [0.0, -1.0, 999.0] {
        let network =
            read_with(adjacency.replace('0', &value.to_string()), &options(|options| options.no_edge = Some(value)));
        assert_eq!((edges(&network).as_str(), network.notes.len()), ("A>B 4, B>A 4, B>C 3, C>B 3", 0));
    }
}

#[test]
fn two_units_in_one_chart_are_refused() {
    let atlas = ",a,b,c\na,0,100,250\nb,161,0,31\nc,402,50,0\n";
    refused_with(atlas, &undirected(), "as kilometres are to miles");
    assert_eq!(read_with(atlas, &options(|options| options.format = Some(Format::Matrix))).graph.edge_count(), 6);
    noted(&read_with(",a,b\na,0,1\nb,2,0\n", &undirected()), "not symmetric");
    refused(",a,b\na,0,1\nb,1,0\nMinutes\n,a,b\na,0,5\nb,5,0\n", "line 6: \"a\" has two rows");
}

#[test]
fn thousands_are_told_by_the_whole_numbers_beside_them() {
    let chart = ";a;b;c\na;0;845;1.234\nb;845;0;390\nc;1.234;390;0\n";
    for text in [chart.into(), chart.replace(';', ",").replace("1.234", "\"1,234\"")] {
        assert_eq!(edges(&read_with(&text, &undirected())), "a-b 845, a-c 1234, b-c 390");
        noted(&read(&text), "was read as thousands");
    }
}

#[test]
fn a_chart_that_cannot_be_read_is_refused_for_its_own_fault() {
    refused(",a,b,c\na,0,1:10,2:20\nb,1:10,0,0:30\nc,2:20,0:30,0\n", "line 2: the length \"1:10\" is not a number");
    refused(",ADA,BAK,CLA,DEA\nAdams,0,1,2,3\nBaker,1,0,4,5\nClark,2,4,0,6\n", "the two do not line up");
    refused(",,a,b\na,mi,0,10\n,km,0,16\nb,mi,10,0\n,km,16,0\n", "line 3: a row or a column of lengths has no name");
    refused("id,1,2,3\n1,0,5,6\n2,5,0,7\n", "\"3\" has a column but no row");
    for without_first_node in ["b,1\nc,2,3\nd,4,5,6\n", "9\n2,3\n4,5,6\n7,8,9,1\n"] {
        assert!(try_read(without_first_node, &undirected()).is_err(), "{without_first_node}");
    }
}

#[test]
fn a_short_edge_list_is_no_matrix() {
    for text in ["e,c\ne,a\nc,b\nb,a\n", ",here,there,km\n0,1,2,3\n1,2,1,3\n2,3,1,4\n", "a,b,1\nb,c,2\nc,d,3\n"] {
        assert_eq!(read(text).format, Some(Format::EdgeList), "{text}");
    }
}

#[test]
fn a_rectangle_under_letters_is_not_taken_for_edges() {
    let text = "ID,A,B,C\n1,5,6,7\n2,8,9,3\n";
    refused(text, "could be places or the ends of edges");
    let network = read_with(text, &options(|options| options.format = Some(Format::Matrix)));
    assert_eq!(edges(&network), "1>A 5, 1>B 6, 1>C 7, 2>A 8, 2>B 9, 2>C 3");
    assert_eq!(edges(&read_with(text, &weight("C"))), "5>6 7, 8>9 3");
}
